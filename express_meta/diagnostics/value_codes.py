"""Codes for values and instances that do not fit their types, and for refused edits."""

from express_meta.diagnostics.diagnostic import Code

INTEGER_EXPECTED = Code("integer-expected", "error", "An INTEGER holds something else")
REAL_EXPECTED = Code("real-expected", "error", "A REAL holds something else")
NUMBER_EXPECTED = Code("number-expected", "error", "A NUMBER holds something else")
STRING_EXPECTED = Code("string-expected", "error", "A STRING holds something else")
BOOLEAN_EXPECTED = Code("boolean-expected", "error", "A BOOLEAN holds something else")
LOGICAL_EXPECTED = Code("logical-expected", "error", "A LOGICAL holds something else")
BINARY_EXPECTED = Code("binary-expected", "error", "A BINARY holds something else")
ENUMERATION_EXPECTED = Code("enumeration-expected", "error", "A value is no item of its enumeration")
SELECT_EXPECTED = Code("select-expected", "error", "A value is of none of its select's types")
ENTITY_EXPECTED = Code("entity-expected", "error", "A value stands where an instance is needed")
INAPPROPRIATE_ENTITY = Code(
    "inappropriate-entity", "error", "A reference is to an instance of the wrong entity"
)
AGGREGATE_EXPECTED = Code("aggregate-expected", "error", "A single value stands where an aggregate is needed")
LIST_EXPECTED = Code("list-expected", "error", "An unordered collection was given for a LIST")
ARRAY_EXPECTED = Code("array-expected", "error", "An unordered collection was given for an ARRAY")
BAG_EXPECTED = Code("bag-expected", "error", "An operation of bags and sets was given no collection")
SET_EXPECTED = Code("set-expected", "error", "An operation of sets was given no collection")
INCOMPATIBLE_TYPES = Code("incompatible-types", "error", "A value has no form in EXPRESS, or cannot be cast")
STRING_WIDTH = Code(
    "width", "error", "A STRING or BINARY is longer than its width, or not of its FIXED width"
)
AGGREGATE_BOUNDS = Code(
    "aggregate-bounds", "error", "An aggregate has fewer or more elements than its bounds"
)
AGGREGATE_FULL = Code("aggregate-full", "error", "An element was added to an aggregate at its upper bound")
DUPLICATE_ELEMENT = Code("duplicate-element", "error", "A SET or a UNIQUE list or array has an element twice")
INDEX_OUT_OF_RANGE = Code("index-out-of-range", "error", "An index lies outside an aggregate")
NO_SUCH_ELEMENT = Code("no-such-element", "error", "An element to remove is not in the aggregate")
MISSING_VALUE = Code("missing-value", "error", "A required attribute or element is unset")

NUMBER_COERCED = Code(
    "number-coerced", "warning", "A whole real stands for an INTEGER, or an integer for a REAL"
)
UNTYPED_SELECT = Code("untyped-select", "warning", "A select value lacks the name of its type")
NEEDLESS_TYPE = Code("needless-type", "warning", "A value outside a select is wrapped in a type name")
MISPLACED_STAR = Code("misplaced-star", "warning", "`*` stands for an attribute that is not derived")
STAR_EXPECTED = Code("star-expected", "warning", "`$` or a value stands for a derived attribute")
TOO_MANY_ATTRIBUTES = Code("too-many-attributes", "error", "A record has more values than its entity")
INSUFFICIENT_ATTRIBUTES = Code(
    "insufficient-attributes", "error", "A record has fewer values than its entity"
)
OPTIONAL_LEFT_OUT = Code(
    "optional-attributes-left-out",
    "warning",
    "A record stops short, and every value it lacks is OPTIONAL",
    tolerated=True,
)
PARTIAL_ENTITIES = Code("partial-entities", "warning", "A complex record lacks or repeats a part")
UNKNOWN_ENTITY = Code("unknown-entity", "error", "A file uses an entity that the schema lacks")
ILLEGAL_COMBINATION = Code("illegal-combination", "error", "No instance may be of just these entities")
ABSTRACT_ENTITY = Code("abstract-entity", "error", "An ABSTRACT entity is instantiated without a subtype")
CANNOT_INSTANTIATE = Code("cannot-instantiate", "error", "A type that has no values of its own was called")

UNKNOWN_ATTRIBUTE = Code("unknown-attribute", "error", "An entity has no attribute of that name")
READ_ONLY = Code("read-only", "error", "A derived or inverse attribute was assigned to")
HIDDEN_NAME = Code("hidden-name", "error", "A user's class defines a name of the schema or of the library")
UNSAVED_STATE = Code("unsaved-state", "warning", "An instance was given something that no file can hold")
CLASS_NOT_USED = Code("class-not-used", "error", "A user's class cannot be used where it was named or held")
INSTANCE_IN_USE = Code("instance-in-use", "error", "An instance to remove is still referred to")
VALUE_DROPPED = Code("value-dropped", "warning", "A migration or `retype` has no place for a value")
FOREIGN_INSTANCE = Code("foreign-instance", "error", "An instance belongs to another model or registry")
NOTHING_TO_UNDO = Code(
    "nothing-to-undo", "error", "Undo or redo has no step to take, or is inside a transaction"
)
UNKNOWN_FORMAT = Code("unknown-format", "error", "Stored data is of a format version that is newer than this")
