"""A schema whose functions walk up from a part to the catalogues that list it, and random models of it."""

from express_meta import Budget, Model
from express_meta.rules.runtime.run import Run
from tests.rules.running import schema

SCHEMA = """
ENTITY part; inside : LIST OF part;
WHERE listed : SIZEOF(catalogues_of(SELF)) > 0; boxed : boxed(SELF).count = SIZEOF(boxed(SELF).content);
END_ENTITY;
ENTITY box; content : LIST OF part; END_ENTITY;
ENTITY counted_box SUBTYPE OF (box); count : INTEGER; END_ENTITY;
FUNCTION boxed(p : part) : counted_box;
  LOCAL made : counted_box := box(p.inside) || counted_box(0); END_LOCAL;
  REPEAT i := 1 TO SIZEOF(p.inside); made.count := made.count + 1; made.content[i] := p; END_REPEAT;
  RETURN (made);
END_FUNCTION;
ENTITY catalogue; parts : SET OF part; seller : shop; END_ENTITY;
ENTITY shop; open : BOOLEAN; INVERSE catalogues : SET OF catalogue FOR seller; END_ENTITY;
FUNCTION once_each(many : BAG OF GENERIC : t) : SET OF GENERIC : t;
  LOCAL few : SET OF GENERIC : t := []; END_LOCAL;
  REPEAT i := 1 TO HIINDEX(many); few := few + many[i]; END_REPEAT;
  RETURN (few);
END_FUNCTION;
FUNCTION above(p : part; seen : SET OF part) : SET OF part;
  LOCAL found : SET OF part := []; trail : SET OF part; holders : BAG OF part; END_LOCAL;
  trail := seen + p;
  holders := QUERY(u <* once_each(USEDIN(p, '')) | 'S.PART' IN TYPEOF(u));
  REPEAT i := 1 TO SIZEOF(holders);
    IF NOT (holders[i] IN trail) THEN found := found + holders[i] + above(holders[i], trail); END_IF;
  END_REPEAT;
  RETURN (found);
END_FUNCTION;
FUNCTION catalogues_of(Piece : part) : SET OF catalogue;
  LOCAL all : SET OF catalogue; some : BAG OF catalogue; wholes : SET OF part; END_LOCAL;
  all := [];
  some := USEDIN(piece, 'S.CATALOGUE.PARTS');
  IF SIZEOF(some) > 0 THEN REPEAT i := 1 TO HIINDEX(some) BY 1; all := all + some[i]; END_REPEAT; END_IF;
  wholes := above(piece, []);
  REPEAT i := 1 TO HIINDEX(wholes);
    some := USEDIN(wholes[i], 'S.CATALOGUE.PARTS');
    REPEAT j := 1 TO HIINDEX(some); all := all + some[j]; END_REPEAT;
  END_REPEAT;
  RETURN (all);
END_FUNCTION;
FUNCTION sells(x : part; at : shop) : BOOLEAN;
  LOCAL users : BAG OF part; END_LOCAL;
  IF SIZEOF(USEDIN(x, 'S.CATALOGUE.PARTS') * at.catalogues) > 0 THEN RETURN (TRUE); END_IF;
  users := USEDIN(x, 'S.PART.INSIDE');
  REPEAT k := 1 TO HIINDEX(users); IF sells(users[k], at) THEN RETURN (TRUE); END_IF; END_REPEAT;
  RETURN (FALSE);
END_FUNCTION;
RULE on_sale FOR (part, shop);
WHERE wr1 : SIZEOF(QUERY(p <* part | SIZEOF(QUERY(s <* shop | sells(p, s) AND NOT s.open)) > 0)) = 0;
END_RULE;
"""


def random_model(generator, *, cycles):
    model = Model(schema(SCHEMA))
    parts = [model.create("part", []) for _ in range(8)]
    shops = [model.create("shop", generator.random() < 0.5) for _ in range(6)]
    for at, part in enumerate(parts):
        choices = parts if cycles else parts[:at]
        part.inside = generator.choices(choices, k=generator.randint(0, 2)) if choices else []
    for _ in range(4):
        model.create("catalogue", generator.sample(parts, 2), generator.choice(shops))
    return model, parts


def assert_walks_as_written(model, parts, *, sweeping):
    """The checked form runs the functions as they are written. The order of the sets must agree too."""
    evaluator, function = model.registry._host.evaluator, model.registry.functions["catalogues_of"]
    run = Run(model._population, Budget(), sweeping=sweeping)
    walked = [list(evaluator.optimized.functions["algorithm", function](run, each)) for each in parts]
    run = Run(model._population, Budget())
    run.memo = type(run.memo)()
    assert walked == [list(evaluator.run_checked(run, "algorithm", function, each)) for each in parts]
