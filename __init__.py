"""pilelog guards, logs and accepts screw piles. docs/python.md names the public API."""

__version__ = "1.1.0"
