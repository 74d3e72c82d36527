"""A graph in DOT, built from pieces that Graphviz draws with only level and plumb lines."""

from itertools import pairwise

_HEAD = """\
  graph [rankdir=LR, splines=line, nodesep=0.1, ranksep=0.15, pad=0.2];
  node [shape=box, fontname=Helvetica, fontsize=11, height=0.28, margin="0.1,0.04"];
  edge [arrowhead=none, arrowsize=0.8];"""


class Graph:
    """Columns run from left to right. A node is known by the name that `node` returns."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._lines: list[str] = []
        self._count = 0

    @property
    def dot(self) -> str:
        body = "".join(f"  {line};\n" for line in self._lines)
        return f"digraph {_quoted(self._title)} {{\n{_HEAD}\n{body}}}\n"

    def node(self, label: str, **attributes: str) -> str:
        self._count += 1
        self._lines.append(f"n{self._count} [{_listed({'label': label, **attributes})}]")
        return f"n{self._count}"

    def corner(self) -> str:
        return self.node("", shape="point", width="0.01", height="0.01")

    def across(self, left: str, right: str, columns: int = 1, **attributes: str) -> None:
        """A level line to a node that is `columns` further right."""
        self._edge(left, right, minlen=str(columns), weight="100", **attributes)

    def down(self, top: str, bottom: str, **attributes: str) -> None:
        """A line between two nodes of one column."""
        self._lines.append(f"{{rank=same; {top}; {bottom}}}")
        self._edge(top, bottom, **attributes)

    def comb(self, source: str, teeth: int, **attributes: str) -> list[str]:
        """Corners from which lines can branch, in the column after `source`: the first is level with it."""
        corners = [self.corner() for _ in range(teeth)]
        if corners:
            self.across(source, corners[0], **attributes)
        for top, bottom in pairwise(corners):
            self.down(top, bottom, **attributes)
        return corners

    def _edge(self, tail: str, head: str, **attributes: str) -> None:
        self._lines.append(f"{tail} -> {head} [{_listed(attributes)}]")


def _listed(attributes: dict[str, str]) -> str:
    return ", ".join(f"{name}={_quoted(value)}" for name, value in attributes.items() if value)


def _quoted(text: str) -> str:
    """Graphviz reads backslashes and HTML entities even inside quotes."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    return '"' + printable.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
