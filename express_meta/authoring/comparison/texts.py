"""Compares rules and algorithms by their tokens, so that layout, remarks and letter case do not count."""

import re
from collections.abc import Iterator, Sequence

from express_meta.authoring.comparison.changes import SchemaChange
from express_meta.dictionary import UniqueRule, WhereRule
from express_meta.dictionary.entry import Excerpt
from express_meta.express.lexical import TOKEN, mask


class Text:
    """A piece of a schema. `shown` is its text on one line, and texts with the same `key` are the same."""

    def __init__(self, excerpt: Excerpt, after: str | None = None) -> None:
        """With `after`, only what follows the first such token counts."""
        text = excerpt.express
        spans = [token.span() for token in TOKEN.finditer(mask(text)[0])]
        words = [text[start:end] for start, end in spans]
        first = words.index(after) + 1 if after else 0
        last = len(words) - (words[-1:] == [";"])
        self.shown = "".join(
            " " * (at > first and spans[at - 1][1] < spans[at][0]) + words[at] for at in range(first, last)
        )
        # 'IFC4.IFCWALL' in one edition means what 'IFC2X3.IFCWALL' does in another.
        own_name = re.compile(rf"(?i)^'{excerpt.schema.name}\.")
        self.key = tuple(
            word.lower()
            if word[0] != "'"
            else word
            if (bare := own_name.sub("'.", word)) == word
            else bare.lower()
            for word in words[first:last]
        )


def rule_changes(
    owner: str, subject: str, old: Sequence[WhereRule | UniqueRule], new: Sequence[WhereRule | UniqueRule]
) -> Iterator[SchemaChange]:
    """Rules are matched by their text, and those that are left by their label."""
    before, after = (
        [
            (rule.label or f"({at})", Text(rule, ":" if rule.label else None))
            for at, rule in enumerate(rules, 1)
        ]
        for rules in (old, new)
    )
    for same_label in (True, False):
        for label, text in list(before):
            twins = (each for each in after if each[1].key == text.key)
            if twin := next(
                (each for each in twins if not same_label or each[0].lower() == label.lower()), None
            ):
                before.remove((label, text))
                after.remove(twin)
                if not same_label and (label[0], twin[0][0]) != ("(", "("):
                    yield SchemaChange("changed", subject, f"{owner}.{twin[0]}", "label", label, twin[0])
    for label, text in before:
        name = f"{owner}.{label}"
        if twin := next((each for each in after if each[0].lower() == label.lower()), None):
            after.remove(twin)
            yield SchemaChange("changed", subject, name, "text", text.shown, twin[1].shown, "rules")
        else:
            yield SchemaChange("removed", subject, name, old=text.shown)
    for label, text in after:
        yield SchemaChange("added", subject, f"{owner}.{label}", new=text.shown, breaks="rules")
