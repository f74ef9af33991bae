"""Job files meeting in PostgreSQL. docs/sync.md describes how.

`sync` runs an `exchange` between `local`, the job file's side, and `server`, whose tables are in
`schema`. Only `link` needs psycopg.
"""
