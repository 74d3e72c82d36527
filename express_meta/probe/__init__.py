"""Data Probe: a terminal browser and editor for any schema and any Part 21 file."""
