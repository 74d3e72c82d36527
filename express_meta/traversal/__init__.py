"""Schema-neutral ways through a model, which `step` and `ifc` fill in and `operations` uses."""
