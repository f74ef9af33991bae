"""Commands that show, join and hand over the records."""
