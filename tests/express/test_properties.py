"""Properties of the parser and the pretty printer, on random text."""

from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta.express.lexical import TOKEN, mask
from express_meta.express.parser import parse_declarations, parse_full, parse_recovering
from express_meta.express.source import Source
from tests.express.samples import EVERY_CONSTRUCT, assert_round_trip, remark_texts, schema

widths = st.integers(20, 120)
names = st.sampled_from(["a", "e5", "Not_so", "in_use", "a_rather_long_name_for_an_attribute"])
strings = st.text("a '(*)-;\n\"é", max_size=8).map(lambda text: "'" + text.replace("'", "''") + "'")
literals = st.sampled_from(["0", "1.", "2.5E-3", "%01", '"00000041"', "?", "TRUE", "self", "PI"]) | strings
operators = st.sampled_from(["+", "-", "*", "/", "||", "AND", "or", "XOR", "DIV", "MOD"])
comparisons = st.sampled_from(["=", "<>", "<", ">", "<=", ">=", ":=:", ":<>:", "IN", "like"])


def form(template, *parts):
    return st.builds(template.format, *parts)


def larger_operands(operand):
    factor = operand | form("{} ** {}", operand, operand)
    simple = factor | form("{} {} {}", factor, operators, factor)
    whole = simple | form("{} {} {}", simple, comparisons, simple)
    several = st.lists(whole, max_size=3).map(",".join)
    return st.one_of(
        form("{}({})", st.sampled_from(["", "-", "+", "NOT"]), whole),
        form("{}({})", names, several),
        form("{0}\\{0}.{0}[{1}]", names, simple),
        form("{}[{}:{}]", names, simple, simple),
        form("[{}]", several | form("{} : {}", whole, simple)),
        form("{{{} < {} <= {}}}", simple, simple, simple),
        form("QUERY({} <* {} | {})", names, simple, whole),
    )


expressions = st.recursive(names | literals, larger_operands, max_leaves=25)
words = st.text("a '\";é", max_size=12)
remarks = st.one_of(
    form("--{}{}\n", st.sampled_from(["", '"tag"', "(*", "*)"]), words),
    form("(*{}{}{}*)", words, st.sampled_from(["", "\n", "\n\n  ", "--", "(* inner *)"]), words),
)
spaces = st.sampled_from([" ", " ", "\n", "\n\n\n", "\n      ", "\n\t"])
fillings = st.lists(form("{}{}{}", spaces, remarks, spaces), min_size=1, max_size=3).map("".join)


def tokens_of(text):
    return [text[slice(*token.span())] for token in TOKEN.finditer(mask(text)[0])]


def assert_remarks_survive(tokens, data):
    places = st.integers(0, len(tokens))
    gaps = data.draw(st.dictionaries(places, fillings, min_size=3, max_size=25))
    text = "".join(gaps.get(number, " ") + token for number, token in enumerate([*tokens, ""]))
    once = assert_round_trip(Source("s", text), data.draw(widths))
    assert parse_full(Source("s", text)) == parse_full(Source("s", " ".join(tokens)))
    assert remark_texts(once) == [remark for _, gap in sorted(gaps.items()) for remark in remark_texts(gap)]


@settings(max_examples=120)
@given(expressions, widths)
def test_expressions_round_trip(text, width):
    source = schema(f"ENTITY e; DERIVE d : REAL := {text}; WHERE {text}; END_ENTITY;")
    assert_round_trip(source, width)
    (outline,), faults = parse_declarations(source)
    body = outline.declarations[0].where[0].expression
    assert (faults, source.text[body.start : body.end]) == ([], text)


@settings(max_examples=80)
@given(expressions, st.data())
def test_remarks_anywhere_in_an_expression(text, data):
    assert_remarks_survive(tokens_of(schema(f"PROCEDURE p; x := {text}; END_PROCEDURE;").text), data)


@settings(max_examples=25)
@given(st.data())
def test_remarks_anywhere_in_a_schema(data):
    assert_remarks_survive(tokens_of(EVERY_CONSTRUCT), data)


@settings(max_examples=60)
@given(st.data())
def test_damaged_text_gives_diagnostics_or_round_trips(data):
    tokens = tokens_of(EVERY_CONSTRUCT)
    replacements = st.sampled_from(["", "'", '"', "(*", "*)", "--", "\0", "é"]) | st.sampled_from(tokens)
    damage = data.draw(st.dictionaries(st.integers(0, len(tokens) - 1), replacements, min_size=1, max_size=3))
    source = Source("s", "\n".join(damage.get(number, token) for number, token in enumerate(tokens)))
    faults, outline_faults = parse_recovering(source)[1], parse_declarations(source)[1]
    for fault in faults + outline_faults:
        assert 1 <= fault.column <= len(source.line_text(fault.line)) + 1
    if not faults:
        assert outline_faults == []
        assert_round_trip(source)
