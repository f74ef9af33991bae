"""The strength of the pile itself: its wall in torsion, its blades and its splice."""
