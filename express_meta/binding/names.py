"""The Python names of what a schema declares."""

import keyword


def python_name(name: str) -> str:
    return f"{name}_" if keyword.iskeyword(name) else name


def class_name(name: str) -> str:
    """`cartesian_point` and `CARTESIAN_POINT` become `CartesianPoint`; `IfcWall` stays."""
    words = (name.lower() if name.isupper() else name).split("_")
    return python_name("".join(word[:1].upper() + word[1:] for word in words))
