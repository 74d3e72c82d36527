import pytest

from tests.samples import VARIED, model_of

SPACED = "#1 = ( A ( ) B ( T /* ( */ ( 1 ) , ( ( 2 ) , U(3) ) , ')''(' ) /**/ C(\"0\",*,$,.E.,-1.E-3,#1) ) ;"


@pytest.mark.parametrize("text", [VARIED, SPACED, "#1=A(1,bad,(2));"], ids=["varied", "spaced", "damaged"])
def test_parameters_start_where_the_parser_says(text):
    exchange = model_of(text)._population.exchange
    assert len(exchange.index)
    for row in range(len(exchange.index)):
        spans = exchange.statement(row).spans
        assert exchange.parameter_starts(row) == [[start for start, _ in part] for part in spans]
