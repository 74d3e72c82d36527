"""Runs a dictionary's derived attributes, bounds, constants, algorithms and rules."""

from collections import Counter
from collections.abc import Iterator, Sequence
from threading import get_ident
from typing import Any

from express_meta.diagnostics import EvaluationError
from express_meta.dictionary import Algorithm, Attribute, Constant, Formula
from express_meta.rules.budget import Budget
from express_meta.rules.host import Host, HostInstance, Population
from express_meta.rules.linker import Linker, Services
from express_meta.rules.runtime.aggregates import copied, whole
from express_meta.rules.runtime.instances import Made
from express_meta.rules.runtime.run import Failure, Overrun, Run, TooDeep
from express_meta.values import EntityValue


class Evaluator:
    """One for each registry. Threads may share it, as each evaluation has a `Run` of its own.

    The first five methods raise `EvaluationError`. What they give belongs to the caller.
    """

    def __init__(self, host: Host) -> None:
        self.services = Services(host)
        self.optimized = Linker(self.services, checked=False)
        self.checked = Linker(self.services, checked=True)
        self.fallbacks: Counter[tuple[str, Any]] = Counter()
        """How often each unit had to be run again in its checked form, by kind and entry."""
        self._budget = Budget()
        self._open_formulas: set[tuple[int, Formula, Any]] = set()

    def derived(self, attribute: Attribute, instance: HostInstance) -> Any:
        """The value that the attribute has in `instance`, whose own entities may have redeclared it."""
        entry = (instance._layout, attribute.original)
        return self._evaluate(attribute.qualified_name, instance._population, "getter", entry, instance)

    inverse = derived

    def formula(self, formula: Formula, instance: Any) -> int | None:
        """A bound or a width. If it stands in an entity, it needs an `instance` and is None without one."""
        # An array's bound may ask for that array's indices, and so for itself.
        question = (get_ident(), formula, instance)
        if question in self._open_formulas:
            return None
        self._open_formulas.add(question)
        try:
            number = self._evaluate(
                str(formula), getattr(instance, "_population", None), "formula", formula, instance
            )
            return whole(number, "a bound or a width")
        except Failure as failure:
            raise _error(str(formula), failure) from None
        finally:
            self._open_formulas.remove(question)

    def call(self, algorithm: Algorithm, arguments: Sequence[Any]) -> Any:
        """A function's result. For a procedure, a tuple of the last values of its VAR parameters."""
        # Results can be kept only where every edit that could change them is seen.
        models = {id(each._population): each._population for each in _instances(arguments)}
        population = next(iter(models.values())) if len(models) == 1 else None
        return self._evaluate(algorithm.name, population, "algorithm", algorithm, *arguments)

    def constant(self, constant: Constant) -> Any:
        return self._evaluate(constant.name, None, "constant", constant)

    def attempt(self, run: Run, kind: str, entry: Any, *arguments: Any) -> Any:
        """Try the optimized code; on an error, run again with type checks. Raises `Failure`."""
        try:
            run.begin()
            return self.optimized.functions[kind, entry](run, *arguments)
        except Overrun:
            raise
        except Exception:
            return self.run_checked(run, kind, entry, *arguments)

    def run_checked(self, run: Run, kind: str, entry: Any, *arguments: Any) -> Any:
        self.fallbacks[kind, entry] += 1
        try:
            run.begin()
            return self.checked.functions[kind, entry](run, *arguments)
        except RecursionError:
            raise TooDeep("its values nest too deeply") from None
        except Failure:
            raise
        except Exception as error:
            # Such as a real that overflows. Whatever it is, it must not stop the other rules.
            raise Failure(str(error) or type(error).__name__) from error

    def _evaluate(
        self, name: str, population: Population | None, kind: str, entry: Any, *arguments: Any
    ) -> Any:
        try:
            return self._exported(self.attempt(Run(population, self._budget), kind, entry, *arguments), {})
        except Failure as failure:
            raise _error(name, failure) from None
        finally:
            self.services.library.save()

    def _exported(self, value: Any, done: dict[Made, Any]) -> Any:
        """Copy `value` into the host's classes, so that the caller cannot change a memoized result."""
        host = self.services.host
        if isinstance(value, Made):
            if value not in done:
                done[value] = host.construct(
                    value._layout, [self._exported(each, done) for each in value._values]
                )
            return done[value]
        if isinstance(value, tuple):
            return tuple(self._exported(each, done) for each in value)
        if not isinstance(value, list):
            return value
        copy = copied(value, [self._exported(each, done) for each in value])
        named = getattr(value, "_type", None)
        return copy if named is None else host.typed(named, copy)


def _error(name: str, failure: Failure) -> EvaluationError:
    return EvaluationError(failure.code(f"cannot evaluate {name}: {failure.reason(name)}"))


def _instances(values: Sequence[Any]) -> Iterator[Any]:
    for value in values:
        if isinstance(value, list):
            yield from _instances(value)
        elif isinstance(value, EntityValue):
            yield value
