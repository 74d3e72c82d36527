"""EXPRESS expressions and algorithms to Python code; the built-in functions."""
