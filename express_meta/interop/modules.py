"""Makes a module stand for a registry, so that `from shapes import Rectangle` works."""

from binascii import a2b_base64
from typing import Any

from express_meta.binding.names import class_name
from express_meta.binding.registry import Registry, restore_registry
from express_meta.dictionary import Entity, NamedType


def class_names(registry: Registry) -> dict[str, Entity | NamedType]:
    """Each name that early binding answers to, AS aliases included, with what it means."""
    declarations: list[Entity | NamedType] = [*registry.entities.values(), *registry.types.values()]
    found = {}
    for declaration in declarations:
        names = {key.rpartition(".")[2] for key in registry.dictionary.names_of(declaration)}
        for name in map(class_name, (declaration.name, *sorted(names - {declaration.name.lower()}))):
            if getattr(registry, name, None) is registry[declaration.key]:
                found[name] = declaration
    return found


def populate(namespace: dict[str, Any], registry: Registry) -> None:
    """Give a module `registry` and its classes. A class is built only when it is asked for."""

    def public() -> list[str]:
        return ["registry", *class_names(registry)]

    def __getattr__(name: str) -> Any:
        if name == "__all__":
            return public()
        if not name[:1].isupper():
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        return getattr(registry, name)

    namespace.update(registry=registry, __getattr__=__getattr__, __dir__=public)


def restore_module(namespace: dict[str, Any], version: int, digest: str, packed: str) -> None:
    """Named in generated modules: keep its name, module and parameters."""
    populate(namespace, restore_registry(version, digest, a2b_base64(packed)))
