"""Codes for faults in EXPRESS text."""
