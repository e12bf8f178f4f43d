"""The best algorithm that tosses no coin, for any problem."""
