"""Decides which declarations a long form holds (ISO 10303-11, 11.4 and annex G)."""

from typing import TypeVar

from express_meta.authoring.longform.rewriting import parsed, rewritten
from express_meta.authoring.longform.type_strings import declarations_named
from express_meta.dictionary.algorithms import Constant, Rule
from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.entry import Declaration
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.types import EnumerationType, NamedType, SelectType
from express_meta.express import declarations as tree
from express_meta.express.expressions import Expression
from express_meta.express.lexical import mask, next_stop
from express_meta.express.nodes import Name

Constructed = TypeVar("Constructed", SelectType, EnumerationType)


class Selection:
    """What `root` declares and interfaces, with all that this needs.

    Attributes:
        trees: The syntax tree of each declaration that is kept, leaving aside nested ones.
        independent: What `root` declares or USEs. Other entities have instances only where these need them.
        hidden: Declarations that are used under an alias, in a place where their own name is taken.
        unresolved: For each name that a schema uses and cannot see: where, and what it is taken to mean.
    """

    def __init__(self, dictionary: Dictionary, root: Schema) -> None:
        self.dictionary = dictionary
        self.root = root
        self.trees: dict[Declaration, tree.Declaration] = {}
        self.independent = _declared_or_used(dictionary, root)
        self.hidden: set[Declaration] = set()
        self.unresolved: dict[tuple[Schema, str], tuple[int, Declaration | None]] = {}
        self._pending: list[Declaration] = []
        self._in_strings: set[Declaration] = set()
        self._owners_of_items: list[list[EnumerationType]] = []
        self._visible = set(root.visible.values())

        selects = {each for each in self.independent if _is_select(each) and each.schema is not root}
        self._pending += sorted(self.independent - selects, key=lambda each: each.key)
        self._pending += [each for each in self._visible if isinstance(each, Constant)]
        self._close()
        # An interfaced extension adds its members to its base, and is itself kept only if something names it.
        selects = {each for each in selects if not (isinstance(each, SelectType) and each.based_on)}
        while optional := self._optional(selects) or self._enumerations_for_items():
            self._pending += optional
            self._close()

    def __contains__(self, declaration: Declaration) -> bool:
        return (declaration.parent in self) if declaration.parent else declaration in self.trees

    def members(self, select: SelectType) -> list[Entity | NamedType]:
        """The members of a select, its bases and its extensions, without those that are left out or empty."""
        listed = dict.fromkeys(member for each in family(select) for member in each.declared_members)
        return [
            each
            for each in listed
            if each in self and not (isinstance(each.fundamental, SelectType) and not self.choices(each))
        ]

    def choices(self, named: Entity | NamedType) -> list[Entity | NamedType]:
        """What is kept of the choices of a select, or of a type that is defined as one."""
        select = named.fundamental
        return [each for each in select.choices if each in self] if isinstance(select, SelectType) else []

    def items(self, enumeration: EnumerationType) -> list[str]:
        """The items of an enumeration, its bases and those extensions that are kept."""
        spellings: dict[str, str] = {}
        for relative in filter(self.__contains__, family(enumeration)):
            for item in relative.declared_items:
                spellings.setdefault(item.lower(), item)
        return list(spellings.values())

    def guess(self, name: str, *, is_value: bool) -> Declaration | None:
        """What a schema that forgot to interface `name` must mean. Published short forms have such slips."""
        meanings = {found for each in self.dictionary.schemas.values() if (found := each.lookup(name))}
        if len(meanings) != 1:
            return None
        (found,) = meanings
        return found if isinstance(found, Constant) == is_value and not isinstance(found, Rule) else None

    def _close(self) -> None:
        while self._pending:
            declaration = self._pending.pop()
            if declaration not in self.trees and declaration.parent is None:
                self.trees[declaration] = node = parsed(declaration)
                rewritten(declaration, node, self)

    def _optional(self, interfaced_selects: set[Declaration]) -> list[Declaration]:
        """What nothing kept depends on, but comes along because of what is kept."""
        listed: set[Declaration] = {
            member
            for select in self.trees
            if isinstance(select, SelectType)
            for relative in family(select)
            for member in relative.declared_members
        }
        found: list[Declaration] = [
            rule
            for rule in self.dictionary.rules.values()
            if rule not in self and all(entity in self for entity in rule.populations) and _all_resolved(rule)
        ]
        for each in listed | interfaced_selects | self._in_strings:
            if isinstance(each, NamedType) and each not in self and self.choices(each):
                found.append(each)
        for each in self._visible:  # What is REFERENCEd comes if a value of it has somewhere to stand.
            if isinstance(each, Entity):
                if any(above in self or above in listed for above in each.lineage):
                    found.append(each)
            elif (each in listed and not _is_select(each)) or (
                isinstance(each, EnumerationType) and base_of(each) in self
            ):
                found.append(each)
        return [each for each in found if each not in self]

    def _enumerations_for_items(self) -> list[Declaration]:
        """An enumeration for an item that is used, unless one that has it came for another reason."""
        for candidates in sorted(self._owners_of_items, key=lambda each: [named.key for named in each]):
            if not any(each in self for each in candidates):
                return [candidates[0]]
        return []

    # As the `Replacements` of a rewriting, it notes what each declaration needs.

    def reference(self, found: Declaration, *, hidden: bool) -> str:
        self._pending.append(found)
        if hidden:
            self.hidden.add(found)
        return found.name

    def item(self, name: str, enumerations: list[EnumerationType], *, qualified: bool) -> Expression:
        if qualified:
            self._pending += enumerations
            enumerations = [
                each
                for each in family(enumerations[0])
                if name.lower() in map(str.lower, each.declared_items)
            ]
        if enumerations:
            self._owners_of_items.append(enumerations)
        return Name(name)

    def string(self, text: str, schema: Schema) -> str:
        self._in_strings.update(declarations_named(text, self.dictionary, schema))
        return text

    def undefined(self, name: str, schema: Schema, offset: int, *, is_value: bool) -> str:
        found = self.guess(name, is_value=is_value)
        if found:
            self._pending.append(found)
        self.unresolved.setdefault((schema, name.lower()), (offset, found))
        return name


def family(named: Constructed) -> list[Constructed]:
    """Its bases, itself and its extensions, which are in an order that does not depend on loading."""
    relatives: list[Constructed] = [*named._family()]
    below = relatives.index(named) + 1
    return relatives[:below] + sorted(relatives[below:], key=lambda each: each.key)


def base_of(named: Constructed) -> Constructed:
    """The first type of its chain of BASED_ON."""
    return family(named)[0]


def _is_select(declaration: Declaration) -> bool:
    return isinstance(declaration, NamedType) and isinstance(declaration.fundamental, SelectType)


def _all_resolved(rule: Rule) -> bool:
    """Whether each name that it is FOR is that of an entity. `populations` leaves the others out."""
    head = rule.express[: next_stop(rule.express, 0)]
    return len(rule.populations) > mask(head)[0].count(",")


def _declared_or_used(dictionary: Dictionary, root: Schema) -> set[Declaration]:
    found = {each for each in root.visible.values() if each.schema is root}
    schemas, seen = [root], {root}
    for schema in schemas:
        for keyword, name, items in schema.interfaces:
            if keyword != "USE" or (other := dictionary.schemas.get(name)) is None:
                continue
            if items:
                found.update(filter(None, (other.lookup(item) for item, _ in items)))
            elif other not in seen:
                seen.add(other)
                schemas.append(other)
                own = (each for each in other.visible.values() if each.schema is other)
                found.update(each for each in own if isinstance(each, Entity | NamedType))
    return found
