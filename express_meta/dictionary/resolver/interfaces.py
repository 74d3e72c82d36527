"""Brings into each schema the names that USE and REFERENCE ask for (ISO 10303-11, clause 11)."""

from collections.abc import Iterator

from express_meta.diagnostics.schema_codes import BAD_INTERFACE, DUPLICATE_NAME, NAME_CLASH, SCHEMA_NOT_FOUND
from express_meta.dictionary.resolver.cycles import cut_cycles
from express_meta.dictionary.resolver.scopes import DATA_TYPES, SchemaScope, Scopes
from express_meta.express import declarations as syntax

_INTERFACEABLE = {"USE": DATA_TYPES, "REFERENCE": (*DATA_TYPES, "constant", "function", "procedure")}


def follow_interfaces(scopes: Scopes) -> None:
    linker = _Linker(scopes)
    linker.pass_on_names()
    linker.pass_on_losses()
    for schema in scopes.schemas.values():
        for interface in schema.node.interfaces:
            linker.check(schema, interface)


class _Linker:
    def __init__(self, scopes: Scopes) -> None:
        self.scopes = scopes
        self.schemas = scopes.schemas
        self.declared = scopes.declared

    def pass_on_names(self) -> None:
        """Interfaces chain and may form cycles, so names are passed on until none is new."""
        schemas = list(self.schemas.values())
        order, _ = cut_cycles(
            {each.index: [other.index for _, other in self._interfaces(each)] for each in schemas}
        )
        known = -1
        while known < (known := sum(len(each.names) + len(each.exported) for each in schemas)):
            for schema in map(schemas.__getitem__, order):
                for interface, other in self._interfaces(schema):
                    for name, index in self._offered(interface, other):
                        if schema.names.setdefault(name, index) == index and interface.keyword == "USE":
                            schema.exported[name] = index

    def pass_on_losses(self) -> None:
        """Mark names that a schema failed to get as missing in its importers too, to report them once."""
        schemas = self.schemas.values()
        known = -1
        while known < (known := sum(len(each.lost) + (not each.complete) for each in schemas)):
            for schema in schemas:
                for interface in schema.node.interfaces:
                    if interface.items:
                        names = ((item.alias or item.name).lower() for item in interface.items)
                        schema.lost.update(name for name in names if name not in schema.names)
                    elif other := self.schemas.get(interface.schema.text.lower()):
                        schema.lost |= other.lost
                        schema.complete &= other.complete
                    else:
                        schema.complete = False

    def _interfaces(self, schema: SchemaScope) -> Iterator[tuple[syntax.Interface, SchemaScope]]:
        """The interfaces to resolve. An item that is listed by name wins over one from a whole schema."""
        for interface in sorted(schema.node.interfaces, key=lambda each: not each.items):
            if other := self.schemas.get(interface.schema.text.lower()):
                yield interface, other

    def _offered(self, interface: syntax.Interface, other: SchemaScope) -> list[tuple[str, int]]:
        if not interface.items:
            kinds = _INTERFACEABLE[interface.keyword]
            return [
                (name, index) for name, index in other.exported.items() if self.declared[index].kind in kinds
            ]
        return [
            ((item.alias or item.name).lower(), other.names[item.name.lower()])
            for item in interface.items
            if item.name.lower() in other.names
        ]

    def check(self, schema: SchemaScope, interface: syntax.Interface) -> None:
        wanted = interface.schema.text
        other = self.schemas.get(wanted.lower())
        if other is None:
            message = (
                f"schema '{wanted}' is not at hand; load its file too, put it beside this one or in a "
                "folder of EXPRESS_META_PATH, name its tree with --path (path=), "
                "or run `express-meta schemas add PATH`"
            )
            self.scopes.report(SCHEMA_NOT_FOUND, message, schema, interface.schema)
        elif interface.items:
            for item in interface.items:
                self._check_item(schema, interface.keyword, item, other)
        else:
            for name, index in self._offered(interface, other):
                if schema.names[name] != index:
                    self.scopes.report(NAME_CLASH, self._clash(schema, name, index), schema, interface.schema)

    def _check_item(
        self, schema: SchemaScope, keyword: str, item: syntax.InterfacedItem, other: SchemaScope
    ) -> None:
        index = other.names.get(item.name.lower())
        kinds = _INTERFACEABLE[keyword]
        if index is None:
            if not other.may_have_lost(item.name) or self._only_asks(other, item.name, schema):
                hint = self.scopes.hint(item.name, other.exported, kinds)
                message = f"schema '{other.node.name}' has no '{item.name}'{hint}"
                self.scopes.report(BAD_INTERFACE, message, schema, item)
        elif (kind := self.declared[index].kind) not in kinds:
            self.scopes.report(
                BAD_INTERFACE, f"{keyword} cannot bring in the {kind} '{item.name}'", schema, item
            )
        elif item.name.lower() not in other.exported:
            home = self.declared[index].schema.node.name
            message = f"schema '{other.node.name}' only REFERENCEs '{item.name}'; take it from '{home}'"
            self.scopes.report(BAD_INTERFACE, message, schema, item)
        elif schema.names[name := (item.alias or item.name).lower()] != index:
            self.scopes.report(DUPLICATE_NAME, self._clash(schema, name, index), schema, item)

    def _only_asks(self, schema: SchemaScope, name: str, asker: SchemaScope) -> bool:
        """Whether `schema` imports `name` back from `asker`, so that neither would report it as missing."""
        pending, seen = [(schema, name.lower())], set()
        while pending:
            place = pending.pop()
            if place[0] is asker:
                return True
            if place not in seen:
                seen.add(place)
                for interface, other in self._interfaces(place[0]):
                    asked = [
                        each.name for each in interface.items if (each.alias or each.name).lower() == place[1]
                    ]
                    pending += [(other, each.lower()) for each in (asked if interface.items else [place[1]])]
        return False

    def _clash(self, schema: SchemaScope, name: str, index: int) -> str:
        kept, hidden = (self.declared[each] for each in (schema.names[name], index))
        return (
            f"'{name}' already means {kept.schema.node.name}.{kept.node.name}, "
            f"which hides {hidden.schema.node.name}.{hidden.node.name}; rename one with AS"
        )
