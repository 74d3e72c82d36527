"""Tells the accelerator what each attribute's values must be. Imported only if there is an accelerator."""

from __future__ import annotations

from typing import Any

from express_meta.accelerator.decoding import Decoder, Form, Plan
from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import EntityDomain, SelectDomain
from express_meta.binding.domains.domain import Domain
from express_meta.binding.domains.simple import (
    EnumerationDomain,
    IntegerDomain,
    LogicalDomain,
    NumberDomain,
    RealDomain,
    StringDomain,
)
from express_meta.binding.records import RecordForm
from express_meta.model.instance_table import FormTable, InstanceTable
from express_meta.values import Aggregate

_SIMPLE = {IntegerDomain: "integer", RealDomain: "real", NumberDomain: "number", StringDomain: "string"}
_DEEPEST = 16  # A type may be an aggregate of itself.


def compiled_decoder(population: InstanceTable, fallback: FormTable) -> Any:
    return Decoder(population, fallback, _form_plan, Aggregate)


def _form_plan(form: RecordForm) -> Form | None:
    if form.lacking or None in form.positions:
        return None
    plans = [Plan("derived") if field.derived else _plan(field.domain) for field in form.cls._binding.fields]
    return Form([[(at, plans[at]) for at in positions or ()] for positions in form.positions])


def _plan(domain: Domain, cls: Any = None, depth: int = 0) -> Plan:
    """`cls` is the defined type's class, for a value inside a select."""
    if type(domain) in _SIMPLE:
        return Plan(_SIMPLE[type(domain)], cls=cls)
    if isinstance(domain, LogicalDomain | EnumerationDomain):
        items = domain.items.items()
        return Plan("item", table={name.encode(): cls._wrap(item) if cls else item for name, item in items})
    if isinstance(domain, EntityDomain):
        return Plan("choice", domain, branch=lambda keyword: _branch_plan(domain, keyword))
    if isinstance(domain, AggregateDomain) and depth < _DEEPEST:
        element = _plan(domain.element, depth=depth + 1)
        return Plan("aggregate", domain, cls=cls or domain.cls, element=element, sparse=domain.sparse)
    return Plan("other")


def _branch_plan(domain: EntityDomain, keyword: str) -> Plan:
    if (
        isinstance(domain, SelectDomain)
        and (named := domain.branch(keyword))
        and len(domain.wrappers.get(named, ())) == 1
    ):
        return _plan(domain.domain_of(named), domain.class_of(named))
    return Plan("other")
