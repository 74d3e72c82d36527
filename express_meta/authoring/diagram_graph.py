"""A graph in DOT, built from pieces that Graphviz draws with only level and plumb lines."""

import html
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

_HEAD = """\
  graph [rankdir=LR, splines=line, nodesep=0.1, ranksep=0.15, pad=0.2];
  node [shape=box, fontname=Helvetica, fontsize=11, height=0.28, margin="0.1,0.04"];
  edge [arrowhead=none, arrowsize=0.8];"""


class Graph:
    """A tree that grows rightwards and downwards from its first node. Nodes are known by their numbers."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._lines: list[str] = []
        self._count = 0
        self._right: dict[int, tuple[int, int]] = {}
        self._below: dict[int, int] = {}

    @property
    def dot(self) -> str:
        body = "".join(f"  {line};\n" for line in (*self._lines, *self._order()))
        return f"digraph {_quoted(self._title)} {{\n{_HEAD}\n{body}}}\n"

    def node(self, label: str, **attributes: str) -> int:
        return self._node(_listed({"label": label, **attributes}))

    def barred(self, label: str, side: Literal["left", "right"], **attributes: str) -> int:
        """A box with a second line down one side. A record would be simpler, but cannot be ordered."""
        text = f'<td cellpadding="4">&nbsp;{html.escape(_inert(label))}&nbsp;</td>'
        bar = f'<td width="7" border="1" sides="{"R" if side == "left" else "L"}"></td>'
        cells = bar + text if side == "left" else text + bar
        table = f'<table border="0" cellspacing="0"><tr>{cells}</tr></table>'
        return self._node(f"label=<{table}>, {_listed({'margin': '0', 'width': '0.1', **attributes})}")

    def corner(self, **attributes: str) -> int:
        return self.node("", shape="point", width="0.01", height="0.01", **attributes)

    def across(self, left: int, right: int, columns: int = 1, **attributes: str) -> None:
        """A level line to a node that is `columns` further right."""
        self._right[left] = right, columns
        self._lines.append(_edge(left, right, minlen=str(columns), weight="100", **attributes))

    def down(self, top: int, bottom: int, **attributes: str) -> None:
        """A line between two nodes of one column."""
        self._below[top] = bottom
        self._lines.append(_plumb(top, bottom, **attributes))

    def comb(self, source: int, teeth: int, **attributes: str) -> list[int]:
        """Corners from which lines can branch, in the column after `source`: the first is level with it."""
        corners = [self.corner() for _ in range(teeth)]
        if corners:
            self.across(source, corners[0], 1, **attributes)
        for top, bottom in pairwise(corners):
            self.down(top, bottom, **attributes)
        return corners

    def _node(self, attributes: str) -> int:
        self._count += 1
        self._lines.append(f"{self._count} [{attributes}]")
        return self._count

    def _order(self) -> Iterator[str]:
        """Invisible lines that fix the order in each column, or `dot` might thread two combs into one."""
        lowest: dict[int, int] = {}
        pending = [(1, 0)]
        while pending:
            node, column = pending.pop()
            if column in lowest and self._below.get(lowest[column]) != node:
                yield _plumb(lowest[column], node, style="invis")
            lowest[column] = node
            if node in self._below:
                pending.append((self._below[node], column))
            if node in self._right:
                right, columns = self._right[node]
                pending.append((right, column + columns))


def _edge(tail: int, head: int, **attributes: str) -> str:
    return f"{tail} -> {head} [{_listed(attributes)}]"


def _plumb(top: int, bottom: int, **attributes: str) -> str:
    return f"{{rank=same; {_edge(top, bottom, **attributes)}}}"


def _listed(attributes: dict[str, str]) -> str:
    return ", ".join(f"{name}={_quoted(value)}" for name, value in attributes.items() if value)


def _quoted(text: str) -> str:
    """Graphviz reads HTML entities even inside quotes."""
    return '"' + _inert(text).replace('"', '\\"').replace("&", "&amp;") + '"'


def _inert(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text).replace("\\", "\\\\")
