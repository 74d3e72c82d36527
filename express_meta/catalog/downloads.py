"""Downloads a published schema into the user's data folder. Nothing else in the package uses the network."""

import hashlib
import re
import socket
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import requests

from express_meta.atomic import replacing
from express_meta.catalog.folders import data_folder
from express_meta.catalog.published import Publication
from express_meta.diagnostics import FileError, file_error
from express_meta.diagnostics.schema_codes import FETCH_FAILED

_SILENCE = 20.0  # Seconds to wait for a connection, or for more data.
_LONGEST_TRANSFER = 300.0
_PAUSES = (1.0, 3.0)  # Seconds before each further attempt, unless the server names a time.
_LONGEST_PAUSE = 30.0
_LARGEST = 64 * 2**20  # The largest published schema has 2.5 MB.
_BUSY = (408, 429, 500, 502, 503, 504)


class _FetchError(Exception):
    """Why one attempt failed. If `transient`, another may work, after `pause` seconds if that is known."""

    def __init__(self, reason: str, *, transient: bool = False, pause: float | None = None) -> None:
        super().__init__(reason)
        self.transient, self.pause = transient, pause


def download(publication: Publication) -> Path:
    """A file that is already there stays if its checksum is right, and until a right one has arrived."""
    target = Path(data_folder(), f"{publication.name}.exp")
    with suppress(OSError):
        if hashlib.sha256(target.read_bytes()).hexdigest() == publication.sha256:
            return target
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise file_error(error, "write", target) from error
    try:
        data = _with_retries(publication)
    except _FetchError as error:
        command = f"express-meta schemas add PATH --name {publication.name}"
        message = (
            f"cannot fetch {publication.shown_address}: {error}; try again, or get the file some other way "
            f"(SHA-256 {publication.sha256}) and run `{command}`"
        )
        raise FileError(FETCH_FAILED(message)) from error.__cause__
    with replacing(target) as stream:
        stream.write(data)
    return target


def _with_retries(publication: Publication) -> bytes:
    for usual in _PAUSES:
        try:
            return _attempt(publication)
        except _FetchError as error:
            pause = usual if error.pause is None else error.pause
            if not error.transient or pause > _LONGEST_PAUSE:
                raise
            time.sleep(pause)
    return _attempt(publication)


def _attempt(publication: Publication) -> bytes:
    data, deadline = bytearray(), time.monotonic() + _LONGEST_TRANSFER
    try:
        with requests.get(publication.address, timeout=_SILENCE, stream=True) as reply:
            if not reply.ok:
                raise _refusal(reply)
            for chunk in reply.iter_content(4096):
                data += chunk
                if len(data) > _LARGEST:
                    raise _FetchError(f"the server sent more than {_LARGEST >> 20} MiB")
                if time.monotonic() > deadline:
                    raise _FetchError(f"the transfer timed out after {_LONGEST_TRANSFER:g} s")
    except (OSError, ValueError) as error:  # The errors of requests are of these two kinds.
        raise _diagnosis(error) from error
    if (checksum := hashlib.sha256(data).hexdigest()) != publication.sha256:
        is_page = data.lstrip().startswith(b"<")
        hint = " and is a web page, perhaps of a proxy or a login" if is_page else ""
        raise _FetchError(f"what came has the wrong SHA-256 ({len(data):,} bytes, {checksum}){hint}")
    return bytes(data)


def _refusal(reply: requests.Response) -> _FetchError:
    wait = reply.headers.get("Retry-After", "").strip()
    pause = float(wait) if re.fullmatch(r"[0-9]{1,9}", wait) else None
    speaker = "the proxy" if reply.status_code == 407 else "the server"
    reason = f"{speaker} said {reply.status_code} {reply.reason or ''}".rstrip()
    if pause:
        reason += f", and asks to wait {wait} s"
    return _FetchError(reason, transient=reply.status_code in _BUSY, pause=pause)


def _diagnosis(error: BaseException) -> _FetchError:
    """Names the cause, which requests wraps in several layers of exceptions."""
    causes = list(_causes(error))
    root = causes[-1]
    detail = getattr(root, "verify_message", None) or getattr(root, "strerror", None) or str(root)
    detail = re.sub(r"//[^/@\s]*@", "//", detail)  # A password in an address.

    def caused_by(kind: type[BaseException]) -> bool:
        return any(isinstance(each, kind) for each in causes)

    if caused_by(requests.exceptions.ProxyError):
        return _FetchError(f"the proxy failed ({detail}); check HTTPS_PROXY, HTTP_PROXY and NO_PROXY")
    try:
        import ssl
    except ImportError:  # A mirror that speaks plain HTTP works without it.
        if caused_by(requests.exceptions.SSLError):
            return _FetchError("HTTPS needs the module ssl, which this Python lacks")
        untrusted = False
    else:
        untrusted = caused_by(ssl.SSLCertVerificationError)
    if untrusted:
        advice = "REQUESTS_CA_BUNDLE can name a file of certificates to trust"
        return _FetchError(f"the server's certificate is not trusted ({detail}); {advice}")
    if caused_by(requests.Timeout) or caused_by(TimeoutError):
        return _FetchError(f"timed out, as the server sent nothing for {_SILENCE:g} s")
    if caused_by(requests.exceptions.ChunkedEncodingError):
        return _FetchError("the transfer was cut short", transient=True)
    if caused_by(requests.exceptions.SSLError):
        return _FetchError(f"the TLS connection failed ({detail})")
    if caused_by(socket.gaierror):
        return _FetchError(f"the server's name was not found ({detail}); is this machine offline?")
    if caused_by(ConnectionResetError):
        return _FetchError("the server closed the connection with no answer", transient=True)
    if caused_by(requests.ConnectionError):
        return _FetchError(f"cannot connect ({detail})")
    return _FetchError(detail)


def _causes(error: BaseException) -> Iterator[BaseException]:
    """The error and those that led to it, but none that the caller happened to be handling."""
    link: BaseException | None = error
    while link is not None:
        yield link
        wrapped = (each for each in link.args if isinstance(each, BaseException))
        link = link.__cause__ or next(wrapped, None)
