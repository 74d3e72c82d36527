"""Bytes to records and back, with no knowledge of any schema."""
