"""Output modules: a model or a schema in another form."""
