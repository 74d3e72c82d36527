"""Finds the remarks and empty lines between the tokens of a source, which the syntax tree does not hold."""

from dataclasses import dataclass, field

from express_meta.express.lexical import TOKEN, mask, remarks


@dataclass
class RemarkLine:
    """Remarks that start a line. `column` counts from 0."""

    text: str
    column: int
    after_empty_line: bool


@dataclass
class Gap:
    """What lies before a token: remarks `trailing` the token before it, then `lines` of remarks."""

    trailing: str = ""
    lines: list[RemarkLine] = field(default_factory=list)
    ends_line: bool = False
    after_empty_line: bool = False
    column: int = 0


def tokens_and_gaps(text: str) -> tuple[list[str], dict[int, Gap]]:
    """The tokens of a sound text, then "" for its end; and by token number the gaps that hold something."""
    spans = [token.span() for token in TOKEN.finditer(mask(text)[0])]
    spans.append((len(text), len(text)))
    pending = remarks(text)[::-1]
    gaps = {}
    done = 0
    for number, (start, end) in enumerate(spans):
        inside = []
        while pending and pending[-1][0] < start:
            inside.append(pending.pop())
        if inside or text.count("\n", done, start) > 1:
            gaps[number] = _gap(text, done, inside, start)
        done = end
    return [text[start:end] for start, end in spans], gaps


def _gap(text: str, done: int, spans: list[tuple[int, int]], token: int) -> Gap:
    gap = Gap()
    for start, end in spans:
        remark = text[start:end]
        breaks = text.count("\n", done, start)
        if breaks or not done:
            gap.lines.append(RemarkLine(remark, _column(text, start), breaks > 1))
        elif gap.lines:
            gap.lines[-1].text += " " + remark
        else:
            gap.trailing += " " + remark
        gap.ends_line |= bool(gap.lines) or remark[0] == "-" or "\n" in remark
        done = end
    gap.after_empty_line = text.count("\n", done, token) > 1
    if gap.lines:
        gap.column = _column(text, token)
    return gap


def _column(text: str, offset: int) -> int:
    return len(text[text.rfind("\n", 0, offset) + 1 : offset].expandtabs())
