"""What lies beyond the paper. Each folder is one kind of problem, and ski rental imports none."""
