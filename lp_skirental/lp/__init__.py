"""Linear programs in exact numbers: three adapters, an exact solver, and file formats."""
