"""What migration tables and their hooks are made of. The engine is in `operations`."""
