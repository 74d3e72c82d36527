"""Work on whole models: compare, extract, merge, product trees, and many files at once."""
