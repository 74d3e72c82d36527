"""Turns a population into Part 21 text."""
