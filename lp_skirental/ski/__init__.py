"""The paper: ski rental with tails. docs/architecture.md says which file holds which section."""
