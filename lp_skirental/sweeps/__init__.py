"""Solving many instances: from a table or a grid, in parallel, and resumably."""
