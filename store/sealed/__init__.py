"""The sealed records: their hash chain, and each kind of them as rows."""
