"""Turning results into text, JSON, pictures and pages. Nothing below this layer prints."""
