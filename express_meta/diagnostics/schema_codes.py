"""Codes for faults in what a schema declares, and in finding schemas."""

from express_meta.diagnostics.diagnostic import Code

SCHEMA_NOT_FOUND = Code("schema-not-found", "error", "No schema of that name is at hand")
FETCH_FAILED = Code("fetch-failed", "error", "A schema could not be downloaded, or had the wrong checksum")
AMBIGUOUS_NAME = Code("ambiguous-name", "error", "A name means different things in different schemas")

UNDEFINED_NAME = Code("undefined-name", "error", "A schema uses a name that nothing in scope declares")
DUPLICATE_NAME = Code("duplicate-name", "error", "A name is declared twice in one scope")
WRONG_KIND = Code("wrong-kind", "error", "A name stands for a kind of thing that cannot be used there")
BAD_INTERFACE = Code("bad-interface", "error", "USE or REFERENCE asks for an item that it cannot have")
INHERITANCE_CYCLE = Code("inheritance-cycle", "error", "An entity is its own supertype")
TYPE_CYCLE = Code("type-cycle", "error", "A type is defined as itself")
NOT_A_SUBTYPE = Code("not-a-subtype", "error", "A supertype constraint names an entity that is no subtype")
BAD_EXTENSION = Code("bad-extension", "error", "BASED_ON names a type that cannot be extended that way")
BAD_BOUNDS = Code("bad-bounds", "error", "An aggregate type's bounds allow no value")
BAD_REDECLARATION = Code(
    "bad-redeclaration", "error", "A redeclaration does not narrow an inherited attribute"
)
BAD_INVERSE = Code("bad-inverse", "error", "An INVERSE is not for an explicit attribute")
UNDEFINED_ATTRIBUTE = Code("undefined-attribute", "error", "A schema uses an attribute that the value lacks")
ARGUMENT_COUNT = Code("argument-count", "error", "A call in a schema has too many or too few arguments")
BAD_STATEMENT = Code("bad-statement", "error", "A RETURN, ESCAPE or SKIP does not suit the place where it is")
UNKNOWN_TYPE_STRING = Code(
    "unknown-type-string", "warning", "A name in a TYPEOF or USEDIN string names nothing"
)
EMPTY_INVERSE = Code(
    "empty-inverse", "warning", "An INVERSE is for an attribute that cannot refer to its entity"
)
LAX_REFERENCE = Code(
    "lax-reference", "warning", "A name is out of scope where it stands, but its meaning is plain"
)
NAME_CLASH = Code("name-clash", "warning", "A name is shared with one that is interfaced or inherited")
EMPTY_TYPE = Code("empty-type", "warning", "A type has no possible value in a long form")

OPERAND_TYPE = Code(
    "operand-type", "warning", "An operator or a qualifier is given a value that it cannot take"
)
ARGUMENT_TYPE = Code("argument-type", "warning", "An argument in a schema can never suit its parameter")
ASSIGNMENT_TYPE = Code(
    "assignment-type", "warning", "A value can never suit the variable, constant or attribute that it is for"
)
RETURN_TYPE = Code("return-type", "warning", "A RETURN gives a value that its function cannot have")
CONDITION_TYPE = Code("condition-type", "warning", "A condition or a WHERE rule is not logical")
BOUND_TYPE = Code("bound-type", "warning", "A bound, width or precision is not a suitable integer")
CONSTANT_CYCLE = Code("constant-cycle", "warning", "A constant is defined by itself")
