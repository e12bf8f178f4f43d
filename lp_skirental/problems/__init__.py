"""The interface that every kind of problem has, and what can be done through it alone."""
