"""ISO 10303 (STEP) for Python."""
