"""Which rules a validation runs."""

from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from typing import Any

from express_meta.binding.display import describe
from express_meta.diagnostics import TypeMismatchError, UnknownNameError, did_you_mean
from express_meta.diagnostics.file_codes import BAD_ARGUMENT, UNKNOWN_NAME
from express_meta.dictionary import Dictionary, Entity, Rule
from express_meta.rules.runtime.run import Failure
from express_meta.rules.sweep import Sweep
from express_meta.validation.wording import rule_name

Names = str | Iterable[str]


class WhereKnown(tuple[str, ...]):
    """Names to skip in many files. Each file's schema may lack some of them."""


class Selection:
    """A name is `Declaration.Label`, or `Declaration` for all its rules, in any case, with `*` and `?`.

    `rules=False` leaves out the WHERE and global rules. UNIQUE rules then still run.
    """

    def __init__(self, rules: bool | Names, skip: Names, dictionary: Dictionary, sweep: Sweep) -> None:
        self._dictionary, self._sweep = dictionary, sweep
        self._domain_rules = rules is not False
        self._chosen = None if isinstance(rules, bool) else self._patterns(rules)
        self._skipped = list(map(_parts, skip)) if isinstance(skip, WhereKnown) else self._patterns(skip)

    def wants(self, name: str, *, unique: bool = False) -> bool:
        if self._chosen is None and not self._skipped:
            return unique or self._domain_rules
        owner, _, label = name.lower().partition(".")

        def among(patterns: list[tuple[str, str]]) -> bool:
            return any(fnmatchcase(owner, first) and fnmatchcase(label, second) for first, second in patterns)

        chosen = self._chosen is None or among(self._chosen)
        return (unique or self._domain_rules) and chosen and not among(self._skipped)

    def global_rules(self, in_force: list[Rule]) -> list[Rule]:
        """Those that are worth compiling. One that is asked for by name runs even if it is not `in_force`."""
        return list(filter(self._may_want, self._dictionary.rules.values() if self._chosen else in_force))

    def _may_want(self, rule: Rule) -> bool:
        name = rule.name.lower()
        chosen = self._chosen is None or any(fnmatchcase(name, owner) for owner, _ in self._chosen)
        skipped = any(label == "*" and fnmatchcase(name, owner) for owner, label in self._skipped)
        return self._domain_rules and chosen and not skipped

    def _patterns(self, given: Any) -> list[tuple[str, str]]:
        names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        return [self._pattern(name) for name in names]

    def _pattern(self, name: Any) -> tuple[str, str]:
        """A misspelt name would select nothing, and the model would seem to pass."""
        if not isinstance(name, str):
            raise TypeMismatchError(BAD_ARGUMENT(f"expected the name of a rule, found {describe(name)}"))
        owner, label = _parts(name)
        dictionary = self._dictionary
        namespaces = (dictionary.entities, dictionary.types, dictionary.rules)
        known: list[str] = []
        for namespace in namespaces:
            for key in namespace:
                if fnmatchcase(key.rpartition(".")[2], owner):
                    for each in self._names_in(namespace[key]):
                        if each.endswith(".*") or fnmatchcase(each.lower().partition(".")[2], label):
                            return owner, label
                        known.append(each)
        others = (key for namespace in namespaces for key in namespace if key != owner)
        hint = did_you_mean(name, known) if known else did_you_mean(owner, others)
        raise UnknownNameError(UNKNOWN_NAME(f"no rule is named {name!r}{hint}"))

    def _names_in(self, declaration: Any) -> Iterator[str]:
        try:
            where = (
                self._sweep.clauses(declaration) if isinstance(declaration, Rule) else declaration.where_rules
            )
        except Failure:
            yield f"{declaration.name}.*"
            return
        for siblings in (where, declaration.unique_rules if isinstance(declaration, Entity) else ()):
            yield from (rule_name(each, siblings) for each in siblings)


def _parts(name: str) -> tuple[str, str]:
    owner, _, label = name.lower().partition(".")
    return owner, label or "*"
