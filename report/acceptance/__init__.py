"""The pages of the acceptance record."""
