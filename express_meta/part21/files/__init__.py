"""Files as bytes: compression, encodings, and the guard against overwriting."""
