"""Makes one edition 1 schema of a short form and all that it interfaces (ISO 10303-11:2004, annex G)."""
