"""What is particular to the IFC schemas."""
