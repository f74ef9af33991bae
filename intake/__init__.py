"""Users' files into a job's types: TOML, tables, and other loggers' formats."""
