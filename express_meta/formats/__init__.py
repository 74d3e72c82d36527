"""Models from and to files: `read`, `export`, JSON, SQLite, CSV and plug-ins."""
