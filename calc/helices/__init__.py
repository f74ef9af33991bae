"""Helical piles: several helices from the soil's strength, and capacity from a cone test."""
