"""The ground works around the piles: tamping, compaction and levels."""
