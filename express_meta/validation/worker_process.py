"""Validates a copy of a model, here or in another process.

A thread would share the interpreter's lock and its garbage collector with the editor, which then stutters.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from express_meta.diagnostics import EvaluationError, ExpressError
from express_meta.diagnostics.rule_codes import CANCELLED, EVALUATION_FAILED
from express_meta.model.model import Model
from express_meta.validation.recorder import finding_of
from express_meta.validation.report import Report
from express_meta.validation.validator import Signal, validate

Progress = Callable[[int, int], object]

# Unlike `multiprocessing`, this does not run the user's script again, and needs no real standard streams.
_START = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {__name__} as m; m.serve()"
_POLL = 0.05


def validate_here(
    copy: Callable[[], Model], id: int | None, progress: Progress | None, cancel: Signal | None
) -> Report:
    """Validate the model that `copy` makes, or its instance `id`."""
    model = copy()
    return validate(model if id is None else model[id], progress=progress, cancel=cancel)


def validate_apart(
    copy: Callable[[], Model], id: int | None, progress: Progress | None, cancel: Signal | None
) -> Report:
    """As `validate_here`, but a report that is cancelled has no findings."""
    pipe, messages = subprocess.PIPE, SimpleQueue[Any]()
    try:
        child = subprocess.Popen(
            [sys.executable or "", "-P", "-c", _START], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        )
    except OSError:
        return validate_here(copy, id, progress, cancel)

    def converse() -> None:
        assert child.stdin and child.stdout
        try:
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                for request in (sys.path, (copy, id)):
                    pickle.dump(request, child.stdin)
                child.stdin.flush()
                while True:
                    messages.put(pickle.load(child.stdout))
        finally:
            messages.put(None)

    listener = Thread(target=converse, daemon=True)
    listener.start()
    try:
        return _outcome(messages, progress, cancel)
    finally:
        child.kill()
        listener.join()
        child.wait()
        for stream in filter(None, (child.stdin, child.stdout)):
            with suppress(OSError):
                stream.close()


def serve() -> None:
    """The other process."""
    copy, id = pickle.load(sys.stdin.buffer)

    def send(message: object) -> None:
        pickle.dump(message, sys.stdout.buffer)
        sys.stdout.buffer.flush()

    def end_with_the_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(1)

    Thread(target=end_with_the_parent, daemon=True).start()
    try:
        send(validate_here(copy, id, lambda done, total: send((done, total)), None))
    except ExpressError as error:
        send(error)
    except Exception as error:
        send(_failure(repr(error)))


def _outcome(messages: SimpleQueue[Any], progress: Progress | None, cancel: Signal | None) -> Report:
    while not (cancel and cancel.is_set()):
        with suppress(Empty):
            match messages.get(timeout=_POLL):
                case Report() as report:
                    return report
                case ExpressError() as error:
                    raise error
                case None:
                    raise _failure("its process ended, perhaps for want of memory")
                case (done, total) if progress:
                    progress(done, total)
    return Report(unevaluated=[finding_of(CANCELLED("the validation was cancelled"))])


def _failure(reason: str) -> EvaluationError:
    return EvaluationError(EVALUATION_FAILED(f"the validation did not finish: {reason}"))
