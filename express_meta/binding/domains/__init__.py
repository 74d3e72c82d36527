"""The values that each data type allows: how they are admitted, decoded, encoded and checked."""
