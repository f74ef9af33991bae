"""A borehole, and what the codes' tables and an earthquake make of its soils."""
