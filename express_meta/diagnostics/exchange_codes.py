"""Codes for faults in the syntax and packaging of Part 21 files."""

from express_meta.diagnostics.diagnostic import Code

NOT_PART21 = Code("not-part21", "error", "The input is no Part 21 file")
BAD_ARCHIVE = Code(
    "bad-archive", "error", "A zip or gzip file is damaged, encrypted or holds no one Part 21 file"
)
BYTE_ORDER_MARK = Code(
    "byte-order-mark", "warning", "The file starts with a byte-order mark, or is UTF-16 or -32"
)
RAW_TEXT = Code(
    "unescaped-text", "warning", "A file before edition 3 has characters outside ASCII, unescaped"
)
ENCODING_GUESSED = Code("encoding-guessed", "warning", "Text is not UTF-8, and its code page is a guess")
BAD_ENCODING = Code("bad-encoding", "error", "Bytes mean nothing in the encoding that was named")
BAD_ESCAPE = Code("bad-escape", "warning", "A string has a lone backslash or a malformed escape")
BAD_NUMBER = Code(
    "bad-number", "warning", "A real has a misplaced or missing point, or a lower-case exponent"
)
NOT_A_NUMBER = Code("not-a-number", "error", "A real is NaN or infinite")
BAD_ID = Code("bad-id", "error", "An instance name is `#0`, or has too many digits")
LOWER_CASE = Code("lower-case", "warning", "A keyword, an enumeration item or a binary is not in upper case")
BAD_RECORD = Code("bad-record", "error", "A record is malformed; what could be read of it is kept")
STRAY_TEXT = Code("stray-text", "error", "Text is neither a record nor a section keyword; it is kept")
BAD_STRUCTURE = Code("bad-structure", "error", "A section keyword is missing, misplaced or malformed")
TRUNCATED = Code("truncated", "error", "The file stops before END-ISO-10303-21;")
BAD_HEADER = Code("bad-header", "warning", "A header record is missing, misplaced or has a wrong field")
UNKNOWN_HEADER_RECORD = Code(
    "unknown-header-record", "warning", "A header record is not one of the standard's"
)
BAD_ANCHOR = Code("bad-anchor", "error", "An entry of an ANCHOR or REFERENCE section is malformed")
BAD_SIGNATURE = Code("bad-signature", "error", "A SIGNATURE section is not base64")
DUPLICATE_ID = Code("duplicate-id", "error", "Two records have one id; references go to the first")
UNDEFINED_REFERENCE = Code("undefined-reference", "error", "A reference is to an id that the file lacks")
SEVERAL_SCHEMAS = Code(
    "several-schemas", "warning", "A bare DATA section follows several schema names", tolerated=True
)
SCHEMA_SUBSTITUTED = Code(
    "schema-substituted", "warning", "The file is read with another schema than it names", tolerated=True
)
