"""Tells the classes that users write from those that the library writes or makes."""


def is_generated(cls: type) -> bool:
    """Whether a registry made it, for some entities."""
    return "_binding" in vars(cls)


def is_mixin(cls: type) -> bool:
    """Whether it is the class of a partial entity."""
    return "_partial_entity" in vars(cls)


def is_users(cls: type) -> bool:
    """Whether it is a user's subclass of an entity class, or one of the other bases that they gave it."""
    library = cls is object or cls.__module__.startswith("express_meta.")
    return not (library or is_generated(cls) or is_mixin(cls))
