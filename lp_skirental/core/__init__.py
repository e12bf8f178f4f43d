"""What every layer speaks in: exact numbers, tails, limits, errors, safe writes and documents."""
