"""Turns compiled units into functions, by giving each the classes, tables and functions that it names."""

from collections.abc import Callable
from typing import Any

from express_meta.dictionary import AggregateType, Algorithm, Attribute, Constant, DataType, Entity, Function
from express_meta.rules.compiled import ENTRY, GATHERS, Library
from express_meta.rules.host import Host
from express_meta.rules.runtime.accelerated import OPTIMIZED
from express_meta.rules.runtime.aggregates import Collection, SetValue, distinct
from express_meta.rules.runtime.attributes import Attributes, Reference
from express_meta.rules.runtime.calls import guarded, remembered, remembered_attribute
from express_meta.rules.runtime.gathering import gatherer
from express_meta.rules.runtime.instances import Constructors, lasting
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import OPERATIONS, Operation, Run, Table
from express_meta.rules.runtime.search_memo import Search
from express_meta.rules.runtime.type_names import TypeNames
from express_meta.rules.runtime.usage import Usage
from express_meta.values import Binary, Enumeration


class Services:
    """What the optimized and the checked code of one dictionary share."""

    def __init__(self, host: Host) -> None:
        self.host = host
        self.library = Library(host.dictionary)
        self.names = TypeNames(host)
        self.usage = Usage(host.dictionary)
        self.constructors = Constructors(host.dictionary)
        self.constants: dict[Constant, Any] = {}


class Linker:
    """The functions of one form, optimized or checked. Each takes a `Run` first."""

    def __init__(self, services: Services, *, checked: bool) -> None:
        self._services = services
        self._dictionary = services.host.dictionary
        self._checked = checked
        self._links: dict[str, Any] = {}
        self._searches: dict[Function, Search] = {}
        self.attributes = Attributes(services.names, lambda attribute: self.functions["derived", attribute])
        self.functions = Table(self._function)
        """By the kind of unit and the dictionary's entry."""

    def _function(self, wanted: tuple[str, Any]) -> Operation:
        kind, entry = wanted
        if kind == "getter":
            return self.attributes.getter(*entry)
        compiled = self._services.library.unit(kind, entry, self._checked)
        namespace: dict[str, Any] = {"__builtins__": OPERATIONS if self._checked else OPTIMIZED}
        for identifier, description in compiled.links:
            if description[0] == "algorithm":
                namespace[identifier] = self._deferred(description[1], namespace, identifier)
            else:
                namespace[identifier] = self._link(description)
        exec(compiled.code, namespace)
        function: Operation = namespace[ENTRY]
        if kind == "constant":
            return self._constant(guarded(function, entry.name), entry)
        if kind not in ("derived", "algorithm"):
            return function
        if compiled.notes == GATHERS:
            written = remembered(function, entry, counts=True)
            return gatherer(self.functions["visit", entry], written)
        if compiled.notes:
            position, reference, walks = compiled.notes
            getters = reference and self._link(("attribute", reference, False))
            gather = gatherer(self.functions["visit", entry], lambda run, start: None) if walks else None
            search = Search(function, position, getters, gather)
            return self._searches.setdefault(entry, search).call
        pure = isinstance(entry, Function | Attribute)
        if self._checked or not pure:
            function = guarded(function, entry.qualified_name if kind == "derived" else entry.name)
        if not pure or not compiled.costly:
            return function
        return (remembered_attribute if kind == "derived" else remembered)(
            function, entry, counts=not self._checked
        )

    def _deferred(self, key: str, namespace: dict[str, Any], identifier: str) -> Operation:
        """An algorithm is compiled when it is first called, since most that a rule names never are."""

        def first_call(*arguments: Any) -> Any:
            algorithm: Algorithm = self._dictionary.functions.get(key) or self._dictionary.procedures[key]
            namespace[identifier] = self.functions["algorithm", algorithm]
            return namespace[identifier](*arguments)

        return first_call

    def _constant(self, compute: Operation, constant: Constant) -> Operation:
        known = self._services.constants
        return lambda run: (
            known[constant] if constant in known else known.setdefault(constant, lasting(compute(run, None)))
        )

    def _link(self, description: tuple[Any, ...]) -> Any:
        spelling = repr(description)
        if spelling not in self._links:
            self._links[spelling] = self._make(*description)
        return self._links[spelling]

    def _make(self, *description: Any) -> Any:
        services, entities, types = self._services, self._dictionary.entities, self._dictionary.types
        names = services.names.by_class
        match description:
            case "attribute", reference, typed:
                return self.attributes.table(self._reference(*reference), typed)
            case "assign", reference:
                named = self._reference(*reference)
                return services.constructors.assigner(named.name, named.original_in)
            case "group", key:
                return Table(lambda cls: KIND[cls] == "instance" and entities[key] in cls._layout.members)
            case ("typeof",):
                return names
            case "is", name:
                return Table(lambda cls: name in names[cls])
            case "among", literal:
                return Table(lambda cls: distinct([each for each in literal if each in names[cls]]))
            case "tag", described:
                return services.names.tagger(self._type(described))
            case ("usedin",):
                return services.usage.usedin if self._checked else services.usage.quickest_usedin()
            case "used", roles:
                return services.usage.used(roles)
            case ("rolesof",):
                return services.usage.rolesof
            case "narrowed", key:
                function = self._dictionary.functions[key]
                self.functions["algorithm", function]
                return self._searches[function].narrowed
            case "extent", key:
                return _extent(entities[key])
            case "constructor", keys:
                return services.constructors.constructor([entities[key] for key in keys])
            case "partial", key:
                return services.constructors.partial(entities[key])
            case ("combine",):
                return services.constructors.combiner()
            case "constant", key:
                constant = self._dictionary.constants[key]
                known = services.constants
                return lambda run: (
                    known[constant] if constant in known else self.functions["constant", constant](run)
                )
            case "item", key, name:
                return self._items(types[key])[name.upper()]
            case "items", key:
                items = self._items(types[key])
                return lambda item: items.get(item._name_, item) if isinstance(item, Enumeration) else item
            case "aggregate", literal:
                return Collection(literal)
            case "binary", bits:
                return Binary(bits)
        raise NotImplementedError(description)

    def _items(self, enumeration: Any) -> dict[str, Any]:
        return {name.upper(): self._services.host.item(enumeration, name) for name in enumeration.items}

    def _type(self, described: Any) -> DataType:
        if isinstance(described, str):
            return self._dictionary.types[described]
        return AggregateType(kind="AGGREGATE", element=self._type(described[0]))

    def _reference(self, name: str, meant: tuple[tuple[str, str], ...], group: str | None) -> Reference:
        entities = self._dictionary.entities
        found = (entities[owner].attribute_in_scope(attribute) for owner, attribute in meant)
        return Reference(
            name, tuple(each.original for each in found if each), entities[group] if group else None
        )


def _extent(entity: Entity) -> Callable[[Run], SetValue]:
    def instances(run: Run) -> SetValue:
        known = run.memo[_extent, entity]
        run.reads.add(entity)
        if entity not in known:
            known.reads.add(entity)
            known[entity] = SetValue(() if run.population is None else run.population.extent(entity))
        found: SetValue = known[entity]
        return found

    return instances
