"""The commands. Each is a thin call into the library."""
