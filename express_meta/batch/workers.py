"""A pool of worker processes that end with their parent.

Unlike those of `multiprocessing`, they do not run the user's script again, so it needs no `__main__` guard.
Their number has no limit on Windows, and one that dies takes no other along.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from threading import Lock, Thread, local
from typing import Any, ParamSpec, TypeVar

from express_meta.signals import unwinding_on_termination

P = ParamSpec("P")
T = TypeVar("T")

# Ctrl-C reaches every process of the terminal's group, and is the parent's to act on.
_START = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)\n"
    "signal.signal(signal.SIGTERM, signal.SIG_DFL)\n"
    f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {__name__} as m; m.serve()"
)
_GRACE = 2.0  # Seconds that a worker gets to clean up.


def can_send(value: object) -> bool:
    """Whether a worker can be started and given `value`. It knows nothing that the user's script defines."""
    try:
        return bool(sys.executable) and not hasattr(sys, "frozen") and b"__main__" not in pickle.dumps(value)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False


class WorkerPool(Executor):
    """Each thread of a pool hands its calls to a process of its own, which it starts when it needs one."""

    def __init__(self, size: int) -> None:
        self._threads, self._own, self._lock = ThreadPoolExecutor(size), local(), Lock()
        self._workers: list[subprocess.Popen[bytes]] = []
        self._closed = False

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return self._threads.submit(self._call, (fn, args, kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `cancel_futures`, the calls that are running are broken off too."""
        self._threads.shutdown(wait=not cancel_futures, cancel_futures=cancel_futures)
        with self._lock:
            self._closed = True
        for worker in self._workers:
            worker.terminate()
        for worker in self._workers:
            _reap(worker)

    def _call(self, call: tuple[Any, ...]) -> Any:
        requests: list[object] = [pickle.dumps(call)]
        if getattr(self._own, "worker", None) is None:
            self._own.worker = self._start()
            requests.insert(0, sys.path)
        worker = self._own.worker
        try:
            for request in requests:
                pickle.dump(request, worker.stdin)
            worker.stdin.flush()
            reply = pickle.load(worker.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._own.worker = None
            _reap(worker)
            message = f"its process ended with status {worker.returncode}, perhaps for want of memory"
            raise BrokenExecutor(message) from None
        result, failure = pickle.loads(reply)
        if failure:
            raise RuntimeError(failure)
        return result

    def _start(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._closed:
                raise BrokenExecutor("the pool was shut down")
            pipe = subprocess.PIPE
            self._workers.append(
                subprocess.Popen([sys.executable, "-P", "-c", _START], stdin=pipe, stdout=pipe)
            )
            return self._workers[-1]


def _reap(worker: "subprocess.Popen[bytes]") -> None:
    try:
        worker.wait(_GRACE)
    except subprocess.TimeoutExpired:
        worker.kill()
        worker.wait()
    for stream in filter(None, (worker.stdin, worker.stdout)):
        with suppress(OSError):
            stream.close()


def serve() -> None:
    """The worker. It ends when its input does, as happens however the parent ends."""
    replies, requests = open(os.dup(1), "wb"), SimpleQueue[bytes]()  # noqa: SIM115
    os.dup2(2, 1)  # What a plug-in prints must not mix with the replies.

    def listen() -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        os.kill(os.getpid(), signal.SIGTERM)

    Thread(target=listen, daemon=True).start()
    while True:
        request = requests.get()
        with unwinding_on_termination():
            reply = _answer(request)
        try:
            pickle.dump(reply, replies)
            replies.flush()
        except OSError:
            os._exit(1)


def _answer(request: bytes) -> bytes:
    try:
        function, arguments, options = pickle.loads(request)
        return pickle.dumps((function(*arguments, **options), None))
    except Exception as error:
        return pickle.dumps((None, f"{type(error).__name__}: {error}"))
