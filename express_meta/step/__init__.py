"""What is particular to the STEP application protocols: AP203, AP214, AP242 and their relatives."""
