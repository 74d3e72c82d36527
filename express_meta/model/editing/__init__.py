"""Changes a population, in steps that can be undone."""
