"""Turns syntax trees into records: names become indices, and cycles are cut."""

import marshal
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from express_meta.diagnostics import Code
from express_meta.diagnostics.schema_codes import (
    BAD_EXTENSION,
    DUPLICATE_NAME,
    INHERITANCE_CYCLE,
    LAX_REFERENCE,
    NOT_A_SUBTYPE,
    TYPE_CYCLE,
)
from express_meta.diagnostics.syntax_codes import NESTING_TOO_DEEP
from express_meta.dictionary.records import (
    AlgorithmRecord,
    AttributeRecord,
    AttributeReference,
    ConstraintRecord,
    DeclarationRecord,
    EntityRecord,
    NamedTypeRecord,
    SchemaRecord,
    SupertypeRecord,
    Tables,
    TypeRecord,
    WhereRecord,
)
from express_meta.dictionary.resolver.cycles import cut_cycles
from express_meta.dictionary.resolver.inheritance_faults import unsound_declarations
from express_meta.dictionary.resolver.interfaces import follow_interfaces
from express_meta.dictionary.resolver.scopes import (
    DATA_TYPES,
    TYPES,
    Declared,
    SchemaScope,
    Scopes,
    only_implicit,
)
from express_meta.dictionary.store import Store
from express_meta.dictionary.type_records import innermost, levels, span_of, stand_in, type_record
from express_meta.express import declarations as syntax
from express_meta.express.expressions import StringLiteral
from express_meta.express.grammar import NESTING_LIMIT
from express_meta.express.lexical import next_stop
from express_meta.express.nodes import Name, walk
from express_meta.express.source import Source

_Attribute = syntax.ExplicitAttribute | syntax.DerivedAttribute | syntax.InverseAttribute
_NAMESPACES = ("entity", "type", "function", "procedure", "rule", "constant")


def resolve(
    sources: tuple[Source, ...],
    trees: Sequence[Sequence[syntax.SchemaDeclaration]],
    unread: Mapping[str, set[str]],
) -> Tables:
    """`unread` holds, by schema, the words of declarations that were left out for faults of syntax."""
    scopes = Scopes(sources, trees, unread)
    follow_interfaces(scopes)
    resolver = _Resolver(scopes)
    declarations = tuple(marshal.dumps(tuple(resolver.record(each))) for each in scopes.declared)
    schemas = tuple(tuple(_schema_record(schema)) for schema in scopes.schemas.values())
    tables = Tables(schemas, declarations, *_names(scopes), faults=())
    faults = scopes.faults + [
        (code.name, message, scopes.schemas[schema.key].source, offset)
        for code, message, schema, offset in unsound_declarations(Store(sources, tables))
    ]
    return tables._replace(faults=tuple(sorted(dict.fromkeys(faults), key=lambda fault: fault[2:])))


def _schema_record(schema: SchemaScope) -> SchemaRecord:
    node = schema.node
    return SchemaRecord(
        name=node.name,
        version=node.version and StringLiteral(node.version).value,
        source=schema.source,
        span=(node.offset, node.end),
        interfaces=tuple(
            (each.keyword, each.schema.text, tuple((item.name, item.alias) for item in each.items) or None)
            for each in node.interfaces
        ),
        scope=marshal.dumps(schema.names),
        lost=tuple(sorted(schema.lost)),
        complete=schema.complete,
    )


def _names(scopes: Scopes) -> tuple[dict[str, dict[str, int]], dict[str, dict[str, int | tuple[int, ...]]]]:
    """What `Tables.names` and `Tables.other_names` hold."""
    schemas = list(scopes.schemas.values())
    namespace = ["type" if each.kind in TYPES else each.kind for each in scopes.declared]
    meanings: dict[tuple[str, str], list[int]] = defaultdict(list)
    for each in scopes.declared:
        meanings[namespace[each.index], each.path].append(each.index)
    names: dict[str, dict[str, int]] = {noun: {} for noun in _NAMESPACES}
    for each in scopes.declared:
        noun = namespace[each.index]
        # An alias in the first schema takes the bare name from a declaration elsewhere.
        foremost = schemas[0].names.get(each.path, each.index)
        shared = len(meanings[noun, each.path]) > 1 or (
            foremost != each.index and namespace[foremost] == noun
        )
        names[noun][f"{each.schema.node.name.lower()}.{each.path}" if shared else each.path] = each.index
    for schema in schemas:
        for name, index in schema.names.items():
            if index not in meanings[namespace[index], name]:
                meanings[namespace[index], name].append(index)
    others: dict[str, dict[str, int | tuple[int, ...]]] = {noun: {} for noun in _NAMESPACES}
    for (noun, name), indices in meanings.items():
        if name not in names[noun]:
            preferred = [index for index in indices if index == schemas[0].names.get(name)] or indices
            others[noun][name] = preferred[0] if len(preferred) == 1 else tuple(preferred)
    return names, others


class _Resolver:
    def __init__(self, scopes: Scopes) -> None:
        self.scopes = scopes
        self.above: dict[int, list[int]] = {}  # An entity's supertypes; a select's or enumeration's base.
        self.below: dict[int, list[int]] = defaultdict(list)
        self.depths: dict[int, int] = {}
        self.incomplete: set[int] = set()
        self.underlying: dict[int, TypeRecord] = {}
        self.constraints: dict[int, list[ConstraintRecord]] = defaultdict(list)
        self._link_hierarchies()
        self._link_defined_types()
        for node, schema, scope in scopes.constraints:
            place = Declared(-1, "constraint", node, schema, scope)
            total_over = self._all(node.total_over, ["entity"], place)
            constraint = (node.name, node.abstract, self._supertypes(node.expression, place), total_over)
            if (index := self._one(node.entity, ["entity"], place)) is not None:
                self.constraints[index].append(constraint)
                listed = (*node.total_over, node.expression)
                self._expect_subtypes(index, listed, f"SUBTYPE_CONSTRAINT {node.name}", place)

    def record(self, at: Declared) -> DeclarationRecord:
        details: tuple[Any, ...]
        match node := at.node:
            case syntax.EntityDeclaration():
                details = self._entity(node, at)
            case syntax.TypeDeclaration():
                details = self._named_type(node, at)
            case syntax.ConstantDeclaration():
                details = (self._type(node.type, at), span_of(node.value, at.schema.text))
            case _:
                details = self._algorithm(at)
        parent = at.parent.index if at.parent else None
        return DeclarationRecord(
            at.kind, node.name, at.schema.index, parent, (node.offset, node.end), tuple(details)
        )

    def _link_hierarchies(self) -> None:
        for at in self.scopes.declared:
            match at.node:
                case syntax.EntityDeclaration(subtype_of=names):
                    listed = self._once_each(names, at)
                    self.above[at.index] = list(self._all(listed, ["entity"], at))
                    if len(self.above[at.index]) < len(listed):
                        self.incomplete.add(at.index)
                case syntax.TypeDeclaration(
                    underlying=syntax.EnumerationType() | syntax.SelectType() as form
                ):
                    self.above[at.index] = self._base(form.based_on, at)
        order, cycles = cut_cycles(self.above)
        for cycle in cycles:
            is_entity = self.scopes.declared[cycle[0]].kind == "entity"
            self._report_cycle(INHERITANCE_CYCLE if is_entity else TYPE_CYCLE, cycle)
            self.incomplete.add(cycle[0])
        for index in order:
            if not self.incomplete.isdisjoint(self.above[index]):
                self.incomplete.add(index)
            self.depths[index] = max((self.depths[each] + 1 for each in self.above[index]), default=0)
        for index, bases in self.above.items():
            for base in bases:
                self.below[base].append(index)

    def _base(self, name: Name | None, at: Declared) -> list[int]:
        if name is None or (index := self._one(name, [at.kind], at)) is None:
            return []
        match self.scopes.declared[index].node:
            case syntax.TypeDeclaration(underlying=syntax.EnumerationType() | syntax.SelectType() as base):
                if base.extensible:
                    return [index]
        self.scopes.report(BAD_EXTENSION, f"'{name.text}' is not EXTENSIBLE", at.schema, name)
        return []

    def _link_defined_types(self) -> None:
        for at in self.scopes.declared:
            if isinstance(node := at.node, syntax.TypeDeclaration) and not isinstance(
                node.underlying, syntax.EnumerationType | syntax.SelectType
            ):
                self.underlying[at.index] = self._type(node.underlying, at)
        targets = {index: innermost(record) for index, record in self.underlying.items()}
        edges = {index: [] if target is None else [target] for index, target in targets.items()}
        order, cycles = cut_cycles(edges)
        for cycle in cycles:
            self._report_cycle(TYPE_CYCLE, cycle)
            self.underlying[cycle[0]] = stand_in(self.scopes.declared[cycle[1]].node.name)
        # A type that is defined by another nests it, as if it were spelled out.
        depths: dict[int, int] = {}
        for index in order:
            below = [each for each in edges[index] if each in depths]
            depths[index] = levels(self.underlying[index]) + sum(depths[each] for each in below)
            if below and depths[index] > NESTING_LIMIT:
                at = self.scopes.declared[index]
                message = f"'{at.node.name}' is defined through more than {NESTING_LIMIT} levels of types"
                self.scopes.report(NESTING_TOO_DEEP, message, at.schema, at.node)
                self.underlying[index], depths[index] = stand_in(self.scopes.declared[below[0]].node.name), 1

    def _report_cycle(self, code: Code, cycle: list[int]) -> None:
        at = self.scopes.declared[cycle[0]]
        trail = " -> ".join(self.scopes.declared[index].node.name for index in cycle)
        fault = "is its own supertype" if code is INHERITANCE_CYCLE else "is defined as itself"
        self.scopes.report(code, f"'{at.node.name}' {fault}: {trail}", at.schema, at.node)

    def _one(self, name: Name, kinds: Collection[str], at: Declared) -> int | None:
        return self.scopes.resolve(name, kinds, at.schema, at)

    def _all(self, names: Iterable[Name], kinds: Collection[str], at: Declared) -> tuple[int, ...]:
        found = (self._one(name, kinds, at) for name in names)
        return tuple(dict.fromkeys(index for index in found if index is not None))

    def _once_each(self, names: Iterable[Name], at: Declared) -> list[Name]:
        seen: dict[str, Name] = {}
        for name in names:
            if seen.setdefault(name.text.lower(), name) is not name:
                self.scopes.report(
                    DUPLICATE_NAME, f"{at.node.name} lists '{name.text}' twice", at.schema, name
                )
        return list(seen.values())

    def _type(self, node: syntax.DataType, at: Declared) -> TypeRecord:
        return type_record(node, at.schema.text, lambda name: self._one(name, DATA_TYPES, at))

    def _where(self, rules: Iterable[syntax.DomainRule], at: Declared) -> tuple[WhereRecord, ...]:
        text = at.schema.text
        spans = ((rule, span_of(rule.expression, text)) for rule in rules)
        return tuple((rule.label, (rule.offset, next_stop(text, span[1]) + 1), span) for rule, span in spans)

    def _named_type(self, node: syntax.TypeDeclaration, at: Declared) -> NamedTypeRecord:
        form, where = node.underlying, self._where(node.where, at)
        if not isinstance(form, syntax.EnumerationType | syntax.SelectType):
            return NamedTypeRecord(self.underlying[at.index], False, False, None, (), where)
        is_select = isinstance(form, syntax.SelectType)
        return NamedTypeRecord(
            content=self._all(form.items, DATA_TYPES, at)
            if is_select
            else tuple(item.text for item in self._once_each(form.items, at)),
            extensible=form.extensible,
            generic_entity=isinstance(form, syntax.SelectType) and form.generic_entity,
            based_on=next(iter(self.above[at.index]), None),
            extensions=tuple(self.below[at.index]),
            where_rules=where,
        )

    def _algorithm(self, at: Declared) -> AlgorithmRecord:
        node = at.node
        groups = (
            node.parameters
            if isinstance(node, syntax.FunctionDeclaration | syntax.ProcedureDeclaration)
            else ()
        )
        return AlgorithmRecord(
            scope=at.names,
            parameters=tuple(
                (name.text, self._type(group.type, at), group.var) for group in groups for name in group.names
            ),
            result=self._type(node.result, at) if isinstance(node, syntax.FunctionDeclaration) else None,
            populations=self._all(
                node.populations if isinstance(node, syntax.RuleDeclaration) else (), ["entity"], at
            ),
        )

    def _supertypes(self, node: syntax.SupertypeExpression | None, at: Declared) -> SupertypeRecord | None:
        if node is None or isinstance(node, Name):
            return None if node is None else self._one(node, ["entity"], at)
        operands = [found for each in node.operands if (found := self._supertypes(each, at)) is not None]
        if not operands or (len(operands) == 1 and node.operator != "ONEOF"):
            return next(iter(operands), None)
        return (node.operator, *operands)

    def _expect_subtypes(
        self, entity: int, nodes: Iterable[syntax.SupertypeExpression | None], place: str, at: Declared
    ) -> None:
        for name in (each for node in nodes if node for each in walk(node) if isinstance(each, Name)):
            index = self.scopes.lookup(name.text, at.schema, at)
            if index is None or index in self.incomplete or self.scopes.declared[index].kind != "entity":
                continue
            if entity not in self._ancestors(index):
                owner = self.scopes.declared[entity].node.name
                message = f"{place} names {name.text}, which is no subtype of {owner}"
                self.scopes.report(NOT_A_SUBTYPE, message, at.schema, name)

    def _ancestors(self, entity: int) -> Iterator[int]:
        """The nearest come first."""
        found = list(self.above[entity])
        seen = set(found)
        for index in found:
            yield index
            found += [each for each in self.above[index] if each not in seen]
            seen.update(self.above[index])

    def _entity(self, node: syntax.EntityDeclaration, at: Declared) -> EntityRecord:
        self._expect_subtypes(at.index, [node.supertype_of], "SUPERTYPE OF", at)
        head = (None, node.abstract, self._supertypes(node.supertype_of, at), ())
        has_head = node.abstract or node.supertype_of
        written: list[tuple[_Attribute, syntax.AttributeName]]
        written = [(each, name) for each in node.explicit for name in each.names]
        written += [(each, each.name) for each in node.derived]
        written += [(each, each.name) for each in node.inverse]
        return EntityRecord(
            supertypes=tuple(self.above[at.index]),
            subtypes=tuple(self.below[at.index]),
            depth=self.depths[at.index],
            complete=at.index not in self.incomplete,
            constraints=(*([head] if has_head else []), *self.constraints[at.index]),
            attributes=tuple(tuple(self._attribute(each, name, at)) for each, name in written),
            unique_rules=tuple(
                (
                    rule.label,
                    (rule.offset, next_stop(at.schema.text, rule.offset) + 1),
                    tuple(self._reference(name, at) for name in rule.attributes),
                )
                for rule in node.unique
            ),
            where_rules=self._where(node.where, at),
        )

    def _reference(self, name: syntax.AttributeName, at: Declared) -> AttributeReference:
        if name.entity is None:
            return (at.index, name.name, name.offset)
        return (self._group(name.entity, at), name.name, name.offset)

    def _group(self, name: Name, at: Declared) -> int | None:
        """The entity in `SELF\\name`. A supertype that came along unnamed (11.4) is understood too."""
        lower = name.text.lower()
        for index in () if lower in at.schema.names else self._ancestors(at.index):
            if self.scopes.declared[index].path == lower:
                self.scopes.report(LAX_REFERENCE, only_implicit(name.text), at.schema, name)
                return index
        return self._one(name, ["entity"], at)

    def _attribute(self, node: _Attribute, name: syntax.AttributeName, at: Declared) -> AttributeRecord:
        text = at.schema.text
        kind, expression, inverts = "explicit", None, None
        if isinstance(node, syntax.InverseAttribute):
            record = type_record(node.type, text, lambda each: self._one(each, ["entity"], at))
            group = self._one(node.owner, ["entity"], at) if node.owner else innermost(record)
            kind, inverts = "inverse", (group, node.attribute.text, node.attribute.offset)
        else:
            record = self._type(node.type, at)
        if isinstance(node, syntax.DerivedAttribute):
            kind, expression = "derived", span_of(node.expression, text)
        return AttributeRecord(
            kind=kind,
            name=name.renamed or name.name,
            offset=name.offset,
            span=(node.offset, next_stop(text, expression[1] if expression else node.offset) + 1),
            type=record,
            optional=isinstance(node, syntax.ExplicitAttribute) and node.optional,
            redeclares=self._reference(name, at) if name.entity else None,
            expression=expression,
            inverts=inverts,
        )
