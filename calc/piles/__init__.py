"""A pile type: its shaft, its blades and its splice."""
