"""How instances, entities, models and reports look in a notebook."""
