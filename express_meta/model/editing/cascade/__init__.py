"""Removes instances together with what cannot stand without them, and what only they used."""
