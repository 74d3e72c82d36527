"""Tables and hooks that move a model between the editions of IFC."""
