"""Before a pile turns: what it must reach, and what the operator should know."""
