"""Dictionaries and files from EXPRESS text that a test spells out."""

from express_meta.catalog.loading import load_dictionary
from express_meta.express.source import Source


def schema(body, name="s"):
    return f"SCHEMA {name};\n{body}\nEND_SCHEMA;\n"


def load(*texts):
    return load_dictionary([Source(f"text{at}", text) for at, text in enumerate(texts)], search=False)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def entities(*names):
    return "\n".join(f"ENTITY {name}; END_ENTITY;" for name in names)


def names(entries):
    return [entry.name for entry in entries]


def codes(dictionary):
    return [fault.code for fault in dictionary.diagnostics]
