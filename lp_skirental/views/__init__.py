"""Turning results into text, JSON, pictures and pages. Nothing below this layer prints."""

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
