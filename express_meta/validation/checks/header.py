"""The header's bounds, widths and implementation level (ISO 10303-21, 8.2). Reading checks its types."""

from collections.abc import Iterator

from express_meta.diagnostics import Diagnostic, exchange_codes
from express_meta.model.population import Population
from express_meta.part21.header import REQUIRED


def header_warnings(population: Population) -> Iterator[Diagnostic]:
    """They are warnings, since many exporters write `()` for no author and no reader minds."""
    starts = {record.name: record.start for record in population.exchange.outline.header_records}
    for keyword, names in REQUIRED.items():
        for name in names:
            for problem in _problems(getattr(population.header, name), of_schemas=keyword == "FILE_SCHEMA"):
                message = f"{keyword}.{name}: {problem}"
                yield population.exchange.log.at(exchange_codes.BAD_HEADER, message, starts.get(keyword))
    level = population.header.implementation_level
    for needed, feature in population.exchange.outline.features().beyond(level):
        message = (
            f"FILE_DESCRIPTION.implementation_level: {feature} needs at least '{needed}', found {level!r}"
        )
        yield population.exchange.log.at(exchange_codes.BAD_HEADER, message, starts.get("FILE_DESCRIPTION"))


def _problems(value: object, *, of_schemas: bool) -> Iterator[str]:
    width = 1024 if of_schemas else 256
    strings = [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, str)]
    if value == []:
        yield "expected at least one string, found an empty list"
    if (longest := max(map(len, strings), default=0)) > width:
        yield f"expected at most {width} characters, found {longest:,}"
    if of_schemas and len(set(strings)) < len(strings):
        yield "a schema is named twice"
