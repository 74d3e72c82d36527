"""MkDocs hooks that make the navigation and the pages that are not files in docs/.

The home page is README.md, and the navigation is its list of pages. The reference is made from the names
that the public packages export and from the commands, so a new name or command needs no entry here.
"""

import importlib
import re
from collections import defaultdict
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[2]
ROOT_PAGES = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md"}
SUBPACKAGES = ("express_meta.dictionary", "express_meta.step", "express_meta.ifc")

# The top-level names are many, so they are grouped by where they are defined. The first match counts.
TOPICS = {
    "Models and files": ("formats.reading", "formats.read_options", "model", "part21"),
    "Classes and instances": ("binding", "interop"),
    "Values": ("values",),
    "Validation and rules": ("validation", "rules"),
    "Operations and exports": ("operations", "traversal", "formats", "batch"),
    "Schemas and the catalog": ("catalog", "checker", "express", "authoring"),
    "Errors and warnings": ("diagnostics",),
}
OTHER_TOPIC = "Other names"

INTRODUCTION = """\
Import these names from `express_meta`. In the examples, `shapes` and `model` are the registry and the model
of the [tutorial](../tutorial.md)."""

# Only a registry makes dictionary entries, so their constructors are of no use to a reader.
NO_CONSTRUCTOR = "    options: {merge_init_into_class: false, show_bases: false}\n"

COMMANDS_PAGE = """\
::: mkdocs-click
    :module: express_meta.cli.main
    :command: main
    :prog_name: express-meta
    :list_subcommands: true
"""


def on_config(config: MkDocsConfig) -> None:
    sections = _sections_of_readme()
    generated = [{title: path} for title, (path, _) in _reference().items()]
    sections["Reference"] += generated
    config.nav = [{"Home": "index.md"}, *({title: pages} for title, pages in sections.items())]


def on_files(files: Files, config: MkDocsConfig) -> None:
    for name, path in ROOT_PAGES.items():
        text = _with_site_links((ROOT / name).read_text("utf-8"))
        files.append(File.generated(config, path, content=text))
    for path, text in _reference().values():
        files.append(File.generated(config, path, content=text))


def on_page_markdown(markdown: str, **_: object) -> str:
    """Point links to the files beside docs/ at their pages, and unescape `|` in a table's code spans."""
    for name, path in ROOT_PAGES.items():
        markdown = markdown.replace(f"](../{name}", f"]({path}")
    # GitHub needs the backslash there, and Python-Markdown would print it.
    return re.sub(r"(?m)^\|.*", lambda row: _unescape_bars(row[0]), markdown)


def _unescape_bars(row: str) -> str:
    return re.sub(r"`[^`]*`", lambda code: code[0].replace(r"\|", "|"), row)


def _with_site_links(text: str) -> str:
    for name, path in ROOT_PAGES.items():
        text = text.replace(f"]({name}", f"]({path}")
    return text.replace("](docs/", "](")


def _sections_of_readme() -> dict[str, list[dict[str, str]]]:
    """Each heading under "Manual", with the title and the path of each page in its table."""
    manual = _with_site_links((ROOT / "README.md").read_text("utf-8")).partition("\n## Manual\n")[2]
    return {
        heading: [{title: path} for title, path in re.findall(r"(?m)^\| \[(.+?)\]\((.+?)\)", table)]
        for heading, table in re.findall(r"(?m)^### (.+)\n([^#]*)", manual)
    }


def _reference() -> dict[str, tuple[str, str]]:
    """The path and the text of each generated page, by its title."""
    pages = {"Commands": ("reference/commands.md", COMMANDS_PAGE)}
    for topic, names in _names_by_topic().items():
        text = f"# {topic}\n\n{INTRODUCTION}\n\n{_entries('express_meta', names)}"
        pages[f"API: {topic.lower()}"] = (f"reference/{topic.lower().replace(' ', '-')}.md", text)
    for name in SUBPACKAGES:
        package = importlib.import_module(name)
        options = NO_CONSTRUCTOR if name == "express_meta.dictionary" else ""
        text = f"# {name}\n\n{package.__doc__}\n\n" + _entries(name, package.__all__, options)
        pages[f"API: {name}"] = (f"reference/{name.rpartition('.')[2]}.md", text)
    return pages


def _names_by_topic() -> dict[str, list[str]]:
    express_meta = importlib.import_module("express_meta")
    topic_of = {f"express_meta.{each}.": topic for topic, modules in TOPICS.items() for each in modules}
    names = defaultdict(list)
    for name, module in express_meta._MODULE_OF.items():
        if not module.startswith(SUBPACKAGES):  # These are on their package's page.
            topics = (topic for prefix, topic in topic_of.items() if f"{module}.".startswith(prefix))
            names[next(topics, OTHER_TOPIC)].append(name)
    return {topic: names[topic] for topic in (*TOPICS, OTHER_TOPIC) if topic in names}


def _entries(package: str, names: list[str], options: str = "") -> str:
    functions_first = sorted(names, key=lambda name: (name[0].isupper(), name))
    return "".join(f"::: {package}.{name}\n{options}\n" for name in functions_first)
