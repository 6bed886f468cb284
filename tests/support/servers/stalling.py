"""Transfers to a test's own site that begin and then stand still."""

import socket
from http.client import HTTPResponse

import httpx


def _begin(url, method, headers, body=b""):
    url, connection = httpx.URL(url), socket.socket()
    # Else the kernel would take in a small file whole.
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.settimeout(120)
    connection.connect((url.host, url.port))
    lines = [f"{method} {url.path} HTTP/1.1", f"Host: {url.netloc.decode()}"]
    lines += [f"{name}: {value}" for name, value in headers.items()]
    connection.sendall("\r\n".join([*lines, "", ""]).encode() + body)
    return connection


def stalled_download(url, **headers):
    """The answer, of which only the head has been read. Closing it ends the transfer."""
    with _begin(url, "GET", headers) as connection:
        answer = HTTPResponse(connection)
        answer.begin()
        return answer


def stalled_upload(url, size, first, **headers):
    """The socket, after the first bytes of a tus request."""
    tus = {"Tus-Resumable": "1.0.0", "Upload-Offset": 0, "Content-Type": "application/offset+octet-stream"}
    return _begin(url, "PATCH", {**tus, "Content-Length": size, **headers}, first)
