"""Collects the faults of one read, and decides whether each is raised or recorded."""

from express_meta.accelerator import COMPILED
from express_meta.diagnostics import CATALOGUE, Code, Diagnostic, ReadError
from express_meta.diagnostics.warning import warn_of

if COMPILED:
    from express_meta.accelerator.scan import count_byte

_BLOCK = 32768 if COMPILED else 4096  # Counting one takes about as long as a call.


class Lines:
    """Turns offsets into lines and columns. Blocks are counted once, so many faults take linear time."""

    def __init__(self, data: bytes, line: int = 1, column: int = 1) -> None:
        self._data = data
        self._newline = b"\n" if b"\n" in data else b"\r"
        self._blocks = [(line, 1 - column)]  # For each block: its first line, and where that line starts.

    def locate(self, offset: int) -> tuple[int, int]:
        while (known := len(self._blocks)) <= offset // _BLOCK:
            # Stored by position, so that threads which count the same block store it once.
            self._blocks[known : known + 1] = [self._advance(known - 1, known * _BLOCK)]
        line, line_start = self._advance(offset // _BLOCK, offset)
        return line, offset - line_start + 1

    def _advance(self, block: int, offset: int) -> tuple[int, int]:
        line, line_start = self._blocks[block]
        last = self._data.rfind(self._newline, block * _BLOCK, offset)
        if last < 0:
            return line, line_start
        count = count_byte if COMPILED else bytes.count
        return line + count(self._data, self._newline, block * _BLOCK, offset), last + 1


class FaultLog:
    """The diagnostics of one file."""

    def __init__(self, file: str | None, *, strict: bool = False, warn: bool = True) -> None:
        self.file = file
        self.folder: str | None = None
        """Where `read` found the file. A relative `file` would mean another after a change of directory."""
        self.strict = strict
        self.lines = Lines(b"")
        self.diagnostics: list[Diagnostic] = []
        self.warned = not warn
        self._sorted_out = 0
        self._by_instance: dict[int | None, dict[int, Diagnostic]] = {}

    def at(
        self,
        code: Code,
        message: str,
        offset: int | None,
        instance: int | None = None,
        attribute: str | None = None,
    ) -> Diagnostic:
        line, column = (None, None) if offset is None else self.lines.locate(offset)
        return code(message, file=self.file, line=line, column=column, instance=instance, attribute=attribute)

    def report(self, diagnostic: Diagnostic, *, listed: bool = True) -> None:
        """Raise the fault in a strict read. Otherwise record it, unless it is not `listed`."""
        if self.strict and not CATALOGUE[diagnostic.code].tolerated:
            raise ReadError(diagnostic)
        if listed:
            self.diagnostics.append(diagnostic)

    def fault(self, code: Code, message: str, offset: int | None, instance: int | None = None) -> None:
        self.report(self.at(code, message, offset, instance))

    def of_instance(self, id: int) -> list[Diagnostic]:
        """The faults of one instance. They are indexed, since an editor asks for every row that it shows."""
        if self._sorted_out < (count := len(self.diagnostics)):
            for at in range(self._sorted_out, count):
                self._by_instance.setdefault(self.diagnostics[at].instance, {})[at] = self.diagnostics[at]
            self._sorted_out = count
        return list(self._by_instance[id].values()) if id in self._by_instance else []

    def suppress_warning(self) -> None:
        """Give no warning of faults from here on: the caller shows them to the user itself."""
        self.warned = True

    def warn_once(self, where_to_look: str = "model.diagnostics and `express-meta info` list them") -> None:
        """Warn of the most serious fault, unless a warning was given before."""
        if self.warned or not self.diagnostics:
            return
        self.warned = True
        warn_of(self.diagnostics, where_to_look, partial=True)
