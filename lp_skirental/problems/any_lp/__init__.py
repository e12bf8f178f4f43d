"""A linear program of the user's own: solved exactly, proved, examined and explained."""
