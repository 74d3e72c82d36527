"""EXPRESS text to a syntax tree and back. Import from the modules: this one stays empty, to load fast."""
