"""The metaclass, partial-entity mixins, MRO, complex classes, pickling and the registry."""
