"""The SQLite job file: schema, migrations, seals and merging. The only SQL.

`jobfile.JobFile` is the way in; `verify`, `merge`, `backup` and `lock` work on whole files.
Beneath them `connection` and `schema` open the file, `sealed/` keeps its records, `derived/` judges
every pile from them, and `pile_list` reads the index that makes a large job quick.
"""
