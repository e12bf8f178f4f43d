"""Logs of past jobs."""
