"""State machines on inputs of every length."""
