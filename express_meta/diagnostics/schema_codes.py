"""Codes for faults in what a schema declares, and in finding schemas."""
