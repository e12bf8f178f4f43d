"""Plain ski rental: the problem of the paper."""
