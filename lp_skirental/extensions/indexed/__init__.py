"""LPs with sums and indices: their duals for every size, and dual solutions that are formulas."""
