"""One call of a reader: how it steps through a model that may hold anything, and reports what it cannot use.

A function that meets a bad value raises `fault(...)`. The reader wraps each thing that it reads in
`inquiry.reading(instance)`, which turns the error into a diagnostic, and goes on with the next:

    for link in inquiry.all("styled_item"):
        with inquiry.reading(link):
            found.append(Styled(required(link, "item")))
    return inquiry.results(found)
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from express_meta.answers.results import Results
from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.diagnostics import Code, Diagnostic, InvalidValueError, UnknownNameError, answer_codes
from express_meta.diagnostics.exchange_codes import DUPLICATE_ID, STRAY_TEXT, TRUNCATED
from express_meta.diagnostics.warning import warn_of
from express_meta.model.model import Model
from express_meta.traversal.navigation import is_a, stored
from express_meta.values import Reference, TypedParameter

T = TypeVar("T")
_LOSING_RECORDS = {TRUNCATED.name, STRAY_TEXT.name, DUPLICATE_ID.name}

_SEQUENCES = (list, tuple)  # An aggregate is a list.


class Inquiry:
    """Collects the diagnostics of one call. Nothing is kept between calls, so results follow edits."""

    def __init__(self, model: Model, *, warn: bool = True) -> None:
        self.model, self._warn = model, warn
        self._diagnostics: dict[Diagnostic, None] = {}
        self._warned_of: set[Diagnostic] = set()
        self._entity_classes: set[type] = set()

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Those so far."""
        return list(self._diagnostics)

    def note_lost_records(self) -> None:
        """Add the faults of the text that lose whole records, which may leave no other trace.

        They give no warning here, as `read` has given one.
        """
        faults = self.model._population.exchange.log.diagnostics
        lost = [each for each in faults if each.code in _LOSING_RECORDS]
        self._diagnostics.update(dict.fromkeys(lost))
        self._warned_of.update(lost)

    def extended_to(self, model: Model) -> "Inquiry":
        """An inquiry into another model, whose diagnostics join this one's."""
        other = Inquiry(model, warn=self._warn)
        other._diagnostics = self._diagnostics
        return other

    def all(self, entity: str) -> list[Any]:
        """An entity's instances. If the schema lacks the entity, any that the file has are reported."""
        try:
            found = self.model.by_type(entity)
        except UnknownNameError:
            return []
        if entity in self.model.registry.entities:
            return found
        for each in found:
            self.report(each, "the schema lacks this entity; read the file with an edition that has it")
        return []

    def report(self, instance: Instance, reason: str, code: Code = answer_codes.NOT_INTERPRETED) -> None:
        self.add(_diagnostic(instance, reason, code))

    def assume(self, instance: Instance, reason: str) -> None:
        self.report(instance, reason, answer_codes.ASSUMED)

    def add(self, diagnostic: Diagnostic) -> None:
        self._diagnostics[diagnostic] = None

    @contextmanager
    def reading(self, instance: Instance) -> Iterator[None]:
        """Report a fault in the block as one of `instance`, and go on after the block."""
        try:
            yield
        except InvalidValueError as error:
            cause = error.diagnostic
            if cause.instance == meta(instance).id:
                self.add(cause)
            else:
                self.report(
                    instance, " ".join([f"#{cause.instance}"] * bool(cause.instance) + [cause.message])
                )

    def members(self, instance: Instance, attribute: str) -> list[Any]:
        """The instances in an aggregate. Anything else that it holds is reported."""
        values = stored(instance, attribute)
        if not isinstance(values, _SEQUENCES):
            self.report(instance, f"expected a list or a set as its {attribute}, found {_found(values)}")
            return []
        if self._entity_classes.issuperset(map(type, values)):
            return [*values]
        for each in values:
            if isinstance(each, Instance):
                self._entity_classes.add(type(each))
            else:
                self.report(instance, f"expected instances in its {attribute}, found {_found(each)}")
        return [each for each in values if isinstance(each, Instance)]

    def finish(self) -> list[Diagnostic]:
        """The diagnostics, after one warning if there are any."""
        diagnostics = self.diagnostics
        if self._warn and (new := [each for each in diagnostics if each not in self._warned_of]):
            warn_of(new, "the result's diagnostics and `express-meta report` list them")
        return diagnostics

    def results(self, found: Iterable[T]) -> Results[T]:
        return Results(list(found), self.finish())


def fault(instance: Instance, reason: str) -> InvalidValueError:
    """The error to raise where an instance cannot be interpreted."""
    return InvalidValueError(_diagnostic(instance, reason, answer_codes.NOT_INTERPRETED))


def required(instance: Instance, attribute: str, *entities: str) -> Any:
    """The instance that an attribute holds, which must be of one of `entities` if any are given."""
    value = stored(instance, attribute)
    if not isinstance(value, Instance) or (entities and not any(is_a(value, each) for each in entities)):
        expected = " or ".join(entities) or "an instance"
        raise fault(instance, f"expected {expected} as its {attribute}, found {_found(value)}")
    return value


def number(instance: Instance, attribute: str) -> float:
    """The finite number that an attribute holds."""
    return _finite(instance, attribute, stored(instance, attribute))


def numbers(instance: Instance, attribute: str) -> tuple[float, ...]:
    """The finite numbers in an aggregate."""
    values = stored(instance, attribute)
    if not isinstance(values, _SEQUENCES):
        raise fault(instance, f"expected numbers as its {attribute}, found {_found(values)}")
    return tuple(_finite(instance, attribute, each) for each in values)


def text(instance: Any, *attributes: str) -> str:
    """The string at the end of a path of attributes, without its defined type. Empty if there is none."""
    value = stored(instance, *attributes)
    if type(value) is not str:
        value = untyped(value)
    return str(value) if isinstance(value, str) and value.strip() else ""


def untyped(value: Any) -> Any:
    """A value without the `KEYWORD(...)` that stays round it where the schema lacks the type."""
    while isinstance(value, TypedParameter):
        value = value.value
    return value


def _finite(instance: Instance, attribute: str, value: Any) -> float:
    value = untyped(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise fault(instance, f"expected a number in its {attribute}, found {_found(value)}")
    return float(value)


def _found(value: Any) -> str:
    if isinstance(value, Instance):
        return f"#{meta(value).id} {meta(value).name}"
    if isinstance(value, Reference):
        return f"#{value.id}, which is not in the file"
    return "nothing" if value is None else describe(value)


def _diagnostic(instance: Instance, reason: str, code: Code) -> Diagnostic:
    about = meta(instance)
    file = None if about.model is None else about.model.file
    return code(f"{about.name}: {reason}", file=file, line=about.line, instance=about.id)
