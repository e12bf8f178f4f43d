"""The values that every other layer speaks of: problems, policies and solutions."""
