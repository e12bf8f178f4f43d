"""Renting or buying at real prices, where buying may leave a running cost."""
