"""Runs a function in both of its compiled forms, which must agree."""

from express_meta import UNKNOWN, load_schema
from express_meta.rules.budget import Budget
from express_meta.rules.runtime.run import Failure, Run


def schema(declarations):
    return load_schema(text=f"SCHEMA s;\n{declarations}\nEND_SCHEMA;")


def plain(value):
    """A form that tells TRUE from 1, 1 from 1.0 and a list from a set."""
    if isinstance(value, list):
        elements = [plain(each) for each in value]
        return value.kind, sorted(elements, key=repr) if value.kind in ("SET", "BAG") else elements
    return value if value is None or value is UNKNOWN else (type(value).__name__, value)


def both(registry, name, *arguments, model=None):
    """The result, or the `Failure`."""
    evaluator, function = registry._host.evaluator, registry.functions[name]
    results = []
    for way in (evaluator.attempt, evaluator.run_checked):
        if model is not None:
            model._population.results.clear()
        try:
            results.append(way(Run(model and model._population, Budget()), "algorithm", function, *arguments))
        except Failure as failure:
            results.append(failure)
    optimized, checked = (str(each) if isinstance(each, Failure) else plain(each) for each in results)
    assert optimized == checked
    return results[0]
