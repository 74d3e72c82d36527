"""Translates EXPRESS into Python's `ast`, and that into code objects.

No Python source is ever run. Every identifier in the code is one that the compiler made up, and a schema's
text gets in only as constants.

Each unit has two forms. The checked one leaves every operation to the runtime. The optimized one uses
Python's own operators where the declared types allow, and raises if a value is not what they promised; the
checked form is then run in its place.
"""
