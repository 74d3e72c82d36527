"""Turns a parse tree into syntax nodes, by calling the builder that is registered for each grammar rule."""

from collections.abc import Callable
from typing import Any

from express_meta.express.nodes import Body, Name


class BuildError(Exception):
    """The grammar accepts this text, but the standard forbids it."""

    def __init__(self, offset: int, message: str) -> None:
        self.offset = offset
        self.message = message


class Parts:
    """What one rule matched: `values`, and in step with them the `names` of the rules that made them.

    A keyword's name and value are both its upper-case spelling. Punctuation is left out. `chains` gathers the
    offsets of chained comparisons for the whole tree.
    """

    __slots__ = ("chains", "names", "node", "offset", "values")

    def __init__(self, node: Any, base: int, chains: list[int]) -> None:
        self.chains = chains
        self.node = node
        self.offset: int = node.position + base
        self.names: list[str] = []
        self.values: list[Any] = []

    @property
    def end(self) -> int:
        return int(self.offset + self.node.position_end - self.node.position)

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def one(self, name: str, default: Any = None) -> Any:
        return self.values[self.names.index(name)] if name in self.names else default

    def all(self, *names: str) -> tuple[Any, ...]:
        return tuple([value for name, value in zip(self.names, self.values, strict=True) if name in names])


Builder = Callable[[Parts], object]
TokenBuilder = Callable[[str, int], object]

_BUILDERS: dict[str, Builder] = {}
_TOKEN_BUILDERS: dict[str, TokenBuilder] = {"Identifier": lambda text, offset: Name(text, offset=offset)}


def builds(*rules: str) -> Callable[[Builder], Builder]:
    """Registers a function as the builder of `rules`. A rule without one stands for its last part."""

    def register(builder: Builder) -> Builder:
        _BUILDERS.update(dict.fromkeys(rules, builder))
        return builder

    return register


def builds_token(*rules: str) -> Callable[[TokenBuilder], TokenBuilder]:
    """Registers the builder of tokens. One without a builder stands for its text in upper case."""

    def register(builder: TokenBuilder) -> TokenBuilder:
        _TOKEN_BUILDERS.update(dict.fromkeys(rules, builder))
        return builder

    return register


@builds_token("SkippedExpression", "SkippedBlock")
def _skipped(text: str, offset: int) -> Body:
    return Body(offset, offset + len(text.rstrip()))


def build(tree: Any, text: str, base: int, chains: list[int]) -> Any:
    """The syntax node for `tree`, which was matched against the masked form of `text[base:]`."""
    # A loop and not recursion, so that the depth of the caller's stack does not matter.
    parts, children = Parts(tree, base, chains), iter(tree)
    outer = []
    while True:
        for child in children:
            if isinstance(child, list):
                outer.append((parts, children))
                parts, children = Parts(child, base, chains), iter(child)
                break
            name, value = child.rule_name, child.value
            if builder := _TOKEN_BUILDERS.get(name):
                offset = child.position + base
                value = builder(text[offset : offset + len(value)], offset)
            elif name and name != "sep":
                value = value.upper()
            elif value[0].isalpha():
                name = value = value.upper()
            else:
                continue
            parts.names.append(name)
            parts.values.append(value)
        else:
            name = parts.node.rule_name
            value = _BUILDERS[name](parts) if name in _BUILDERS else parts.values[-1]
            if not outer:
                return value
            parts, children = outer.pop()
            parts.names.append(name)
            parts.values.append(value)
