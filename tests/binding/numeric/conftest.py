import pytest

from express_meta import load_schema

SCHEMA = """SCHEMA everything;
TYPE triple = LIST [3:3] OF INTEGER; END_TYPE;
TYPE pair = LIST [2:2] OF INTEGER; END_TYPE;
TYPE distance = REAL; END_TYPE;
TYPE flag = BOOLEAN; END_TYPE;
TYPE segment = SELECT (triple, pair); END_TYPE;
TYPE setting = SELECT (distance, flag); END_TYPE;
ENTITY item; name : OPTIONAL STRING; END_ENTITY;
ENTITY cloud SUBTYPE OF (item);
  points : OPTIONAL LIST OF LIST [3:3] OF distance;
DERIVE
  first : LIST OF REAL := points[1];
END_ENTITY;
ENTITY faces SUBTYPE OF (item); corners : OPTIONAL LIST OF LIST OF INTEGER; END_ENTITY;
ENTITY reals; r : LIST OF REAL; END_ENTITY;
ENTITY whole SUBTYPE OF (reals); SELF\\reals.r : LIST OF INTEGER; END_ENTITY;
ENTITY others;
  gaps : OPTIONAL ARRAY [1:3] OF OPTIONAL REAL;
  amounts : OPTIONAL LIST OF NUMBER;
  segments : OPTIONAL LIST OF segment;
  flags : OPTIONAL LIST OF BOOLEAN;
  names : OPTIONAL SET OF STRING;
  size : OPTIONAL REAL;
  count : OPTIONAL INTEGER;
  sure : OPTIONAL LOGICAL;
  chosen : OPTIONAL setting;
END_ENTITY;
END_SCHEMA;"""


@pytest.fixture(scope="session")
def grids(private_folders):
    return load_schema(text=SCHEMA)
