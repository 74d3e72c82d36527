"""Turns a file's records into instances, when they are first used."""
