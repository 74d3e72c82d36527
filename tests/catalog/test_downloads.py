import os
import shutil
import ssl
import stat
import subprocess
import threading

import pytest

from express_meta import FileError, fetch_schema
from express_meta.catalog import downloads
from tests.catalog.mirror import mirror, publish
from tests.dictionary.texts import entities, schema

CARS = schema(entities("car"), "automotive_design")


def answer(status, body=b"", **headers):
    def mishap(handler):
        handler.send_response(status)
        for name, value in headers.items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()
        handler.wfile.write(body)

    return mishap


CUT = answer(200, b"SCHEMA", Content_Length="500")


def failure():
    with pytest.raises(FileError) as caught:
        fetch_schema("ap214")
    assert caught.value.code == "fetch-failed"
    return str(caught.value)


@pytest.mark.skipif(os.name != "posix", reason="needs a umask")
def test_the_umask_decides_the_permissions(server, monkeypatch):
    publish(server, monkeypatch, "ap214e3", CARS)
    before = os.umask(0o027)
    try:
        assert stat.S_IMODE(fetch_schema("ap214").stat().st_mode) == 0o640
    finally:
        os.umask(before)


@pytest.mark.parametrize("mishap", [answer(429), answer(503), CUT, lambda _: None])
def test_a_passing_fault_is_retried(server, monkeypatch, mishap):
    publish(server, monkeypatch, "ap214e3", CARS)
    server.mishaps += [mishap, mishap]
    assert fetch_schema("ap214").read_text() == CARS


def test_the_server_says_how_long_to_wait(server, monkeypatch):
    publish(server, monkeypatch, "ap214e3", CARS)
    pauses = []
    monkeypatch.setattr(downloads.time, "sleep", pauses.append)
    server.mishaps.append(answer(429, Retry_After="7"))
    fetch_schema("ap214")
    assert pauses == [7]


@pytest.mark.parametrize(
    ("mishap", "cause", "attempts"),
    [
        (CUT, "cut short", 3),
        (answer(429), "said 429", 3),
        (answer(429, Retry_After="3600"), "asks to wait 3600 s", 1),
        (answer(403), "said 403", 1),
        (answer(200, b"<html>Sign in</html>"), "is a web page", 1),
    ],
)
def test_the_message_names_the_cause(server, data, mishap, cause, attempts):
    server.mishaps += [mishap] * 3
    message = failure()
    assert cause in message and "SHA-256 71ab140f" in message
    assert len(server.asked) == attempts and not list(data.iterdir())


@pytest.mark.parametrize("start", [lambda _: None, CUT])
def test_a_silent_server_times_out(server, monkeypatch, start):
    monkeypatch.setattr(downloads, "_SILENCE", 0.1)
    given_up = threading.Event()
    server.mishaps.append(lambda handler: (start(handler), given_up.wait(10)))
    try:
        assert "timed out" in failure()
    finally:
        given_up.set()


def test_an_endless_answer_is_given_up(server, monkeypatch):
    monkeypatch.setattr(downloads, "_LARGEST", 100)
    server.mishaps.append(answer(200, b" " * 200))
    assert "sent more than" in failure()


def test_a_proxy_that_refuses(server, monkeypatch):
    address = f"127.0.0.1:{server.server_port}"
    monkeypatch.setenv("EXPRESS_META_MIRROR", f"https://me:secret@{address}")
    monkeypatch.setenv("https_proxy", f"http://{address}")  # It does not know CONNECT.
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    message = failure()
    assert "the proxy failed" in message and "secret" not in message


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_a_certificate_that_is_not_trusted(data, tmp_path, monkeypatch):
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=mirror -keyout key.pem -out cert.pem"
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "cert.pem", tmp_path / "key.pem")
    with mirror(monkeypatch, tls):
        assert "certificate is not trusted" in failure()
