"""The one tolerant reader behind every table that users bring."""
