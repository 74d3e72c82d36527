"""Codes for exports, and for the commands that work on whole files."""

from express_meta.diagnostics.diagnostic import Code

BAD_JSON = Code("bad-json", "error", "A JSON file is malformed, or is not one that `export` writes")
UNKNOWN_OUTPUT = Code("unknown-output", "error", "No output module has that name")
OUTPUT_FAILED = Code("output-failed", "error", "An output module cannot be loaded, or fails as it writes")
SCHEMAS_DIFFER = Code("schemas-differ", "error", "Files to merge are of different schemas")
MERGE_CLASH = Code("merge-clash", "warning", "Merged files each have something that may exist only once")
UNREAD_TEXT = Code(
    "unread-text", "warning", "An output leaves out text that could not be read, or has it only as text"
)
NO_TREE = Code("no-tree", "error", "A schema has neither STEP's product structure nor IFC's spatial one")
CYCLIC_TREE = Code("cyclic-tree", "error", "An assembly or a spatial element contains itself")
REPORT_SHORTENED = Code(
    "report-shortened",
    "warning",
    "A report lists only the top levels of an assembly that repeats to a huge size",
)
JOB_FAILED = Code(
    "job-failed", "error", "Work on one of many files broke off, or a cluster cannot be reached"
)
