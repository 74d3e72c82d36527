"""The code that the compiler makes, and its cache."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import CodeType
from unittest.mock import Mock

import pytest

from express_meta import EvaluationError, Model, load_schema, validate
from express_meta.rules.compiled import Library
from express_meta.rules.compiler.units import compile_unit
from express_meta.rules.runtime.run import OPERATIONS, Failure
from tests.corpus import files, needs_corpus
from tests.rules.running import schema

HOSTILE = """
ENTITY import; lambda, run, subject, class : STRING;
DERIVE exec : STRING := lambda + '''); __import__("os").abort() #' + run + subject + class;
END_ENTITY;
FUNCTION entry(v0, k0, len : INTEGER) : INTEGER; RETURN (v0 + k0 + SIZEOF([len, len])); END_FUNCTION;
FUNCTION peek(v : GENERIC) : GENERIC; RETURN (v.upper); END_FUNCTION;
FUNCTION leak : GENERIC; RETURN (print('x')); END_FUNCTION;
"""
SCRIPT = '''
import sys
from express_meta import Model, load_schema, validate
model = Model(load_schema(text="""SCHEMA s;
  ENTITY e; n : INTEGER; DERIVE half : REAL := n / 2; WHERE wr1 : f(half); END_ENTITY;
  FUNCTION f(x : REAL) : BOOLEAN; RETURN (x > 1); END_FUNCTION;
  RULE r FOR (e); WHERE wr1 : SIZEOF(e) > 1; END_RULE;
END_SCHEMA;"""))
model.create("e", 1)
print([each.rule for each in validate(model).findings], model[1].half, "textx" in sys.modules)
'''


def identifiers(code):
    yield from (*code.co_names, *code.co_varnames, *code.co_freevars)
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from identifiers(each)


def units(dictionary):
    for declaration in (*dictionary.entities.values(), *dictionary.types.values()):
        yield from (("where", rule) for rule in declaration.where_rules)
        yield from (("derived", attribute) for attribute in getattr(declaration, "derived", ()))
    algorithms = (*dictionary.functions.values(), *dictionary.procedures.values())
    yield from (("algorithm", each) for each in algorithms if not each.parent)
    yield from (("global", each) for each in dictionary.rules.values())
    yield from (("constant", each) for each in dictionary.constants.values())


def assert_is_confined(compiled):
    ours = {"entry", "run", "subject", "choice", "steps", "refuel", *OPERATIONS}
    assert {each for each in identifiers(compiled.code) if not re.fullmatch(r"[vk]\d+", each)} <= ours


def test_the_text_of_a_schema_stays_text():
    registry = schema(HOSTILE)
    assert registry.create("import", "a", "b", "c", "d")["exec"] == 'a\'); __import__("os").abort() #bcd'
    assert registry.call("entry", 1, 2, 3) == 5
    for call in (("peek", "text"), ("leak",)):
        with pytest.raises(EvaluationError, match="the schema is faulty"):
            registry.call(*call)
    for kind, entry in units(registry.dictionary):
        assert_is_confined(compile_unit(kind, entry, registry.dictionary, False))


def test_a_later_process_needs_no_parser_and_survives_a_damaged_cache(tmp_path):
    def run():
        environment = os.environ | {"EXPRESS_META_CACHE": str(tmp_path)}
        return subprocess.run(
            [sys.executable, "-c", SCRIPT], env=environment, capture_output=True, text=True
        ).stdout

    assert [run(), run()] == [f"['r.wr1', 'e.wr1'] 0.5 {parsed}\n" for parsed in (True, False)]
    (entry,) = tmp_path.glob("rules1-*")
    entry.write_bytes(entry.read_bytes()[:-9])
    assert run() == "['r.wr1', 'e.wr1'] 0.5 True\n"


def test_threads_share_an_evaluator():
    model = Model(
        schema("""ENTITY e; n : INTEGER; DERIVE sum : INTEGER := f(n); WHERE wr1 : ODD(sum); END_ENTITY;
        FUNCTION f(n : INTEGER) : INTEGER; IF n = 0 THEN RETURN (0); END_IF; RETURN (n + f(n - 1));
        END_FUNCTION;""")
    )
    instances = [model.create("e", n) for n in range(200)]
    with ThreadPoolExecutor(4) as pool:
        report = pool.submit(validate, model)
        assert list(pool.map(lambda each: each.sum, instances)) == [n * (n + 1) // 2 for n in range(200)]
        assert len(report.result().findings) == 100


FULL = bool(os.environ.get("EXPRESS_META_FULL"))
SAMPLE = ("ap203", "ap242e4", "ifc4")


@needs_corpus
@pytest.mark.parametrize(
    "path",
    [each for each in files("schemas/*.exp") if FULL or each.stem in SAMPLE],
    ids=lambda each: each.stem,
)
def test_every_rule_function_and_derived_attribute_of_a_published_schema_compiles(path):
    registry = load_schema(path)
    evaluator, found = registry._host.evaluator, list(units(registry.dictionary))
    if FULL:
        clauses = (clause for rule in registry.rules.values() for clause in rule.where_rules)
        found += [("explanation", each) for each in (*clauses, *(e for kind, e in found if kind == "where"))]
    assert len(found) > 200
    for kind, entry in found:
        for linker, checked in ((evaluator.optimized, False), (evaluator.checked, True))[: 1 + FULL]:
            compiled = evaluator.services.library.unit(kind, entry, checked)
            assert not compiled.faults
            assert_is_confined(compiled)
            assert callable(linker.functions[kind, entry])


def test_a_stack_that_was_too_deep_leaves_no_failure_behind():
    dictionary = schema("FUNCTION deep : INTEGER; RETURN (((1 + 2) * 3) - 4); END_FUNCTION;").dictionary
    (function,) = dictionary.functions.values()
    compile_unit("algorithm", function, dictionary, False)
    library = Library(dictionary)

    def at_every_depth():
        """The deepest call comes first, so each shortage of stack is met before any call succeeds."""
        try:
            return at_every_depth()
        except RecursionError:
            return library.unit("algorithm", function)

    assert at_every_depth().code


def test_a_low_recursion_limit_leaves_no_failure_in_the_cache(monkeypatch):
    dictionary = schema("FUNCTION limited : INTEGER; RETURN (1); END_FUNCTION;").dictionary
    (function,) = dictionary.functions.values()
    library = Library(dictionary)
    with monkeypatch.context() as patch:
        patch.setattr("express_meta.rules.compiler.units.compile_unit", Mock(side_effect=RecursionError))
        with pytest.raises(Failure, match="nests too deeply"):
            library.unit("algorithm", function)
    library.save()
    assert Library(dictionary).unit("algorithm", function).code
