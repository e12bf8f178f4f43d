"""The paper's algorithm: one pass for a given λ′, and the searches for the right λ′."""
