"""Compares two models by content: pairs their instances off, and then reports where the pairs differ."""
