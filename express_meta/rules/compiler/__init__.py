"""Translates EXPRESS into Python's `ast`, and that into code objects.

No Python source is ever made. Every identifier in the code is one that the compiler made up, and a schema's
text gets in only as constants.

Each unit has two forms. The careful one leaves every operation to the runtime. The quick one uses Python's
own operators where the declared types allow, and simply raises if a value is not what they promised; the
careful form is then run in its place.
"""
