"""What is worked out from the sealed records, on every write: each pile's present status."""
