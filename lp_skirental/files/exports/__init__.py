"""Programs and proofs for other people's tools."""
