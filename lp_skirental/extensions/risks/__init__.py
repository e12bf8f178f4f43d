"""Ski rental under CVaR, or under a whole curve of tails."""
