"""The greedy and its dual again, in O(n) for each pass, and in any arithmetic."""
