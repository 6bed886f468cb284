"""A proxy in front of a test's own site, which records each request and can spoil chosen ones."""

import threading
from contextlib import contextmanager
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx


@dataclass
class Request:
    method: str
    path: str
    headers: dict
    body: bytes


@dataclass
class Answer:
    status: int
    body: bytes = b""
    headers: dict | None = None
    cut_at: int | None = None
    """The connection drops after this many bytes of the body."""


class Proxy:
    def __init__(self, target):
        self.requests = []
        self.meddle = lambda request, forward: forward(request)
        """Returns the answer to give, or None to drop the connection."""
        self._client = httpx.Client(base_url=target, timeout=120, trust_env=False)

    def forward(self, request):
        headers = {name: value for name, value in request.headers.items() if name != "content-length"}
        answer = self._client.request(request.method, request.path, headers=headers, content=request.body)
        own = (
            "content-encoding",
            "transfer-encoding",
            "connection",
            "content-length" * (request.method != "HEAD"),
        )
        return Answer(
            answer.status_code, answer.content, {k: v for k, v in answer.headers.items() if k not in own}
        )

    def seen(self, method, part=""):
        return [request for request in self.requests if request.method == method and part in request.path]


@contextmanager
def proxy_to(target):
    proxy = Proxy(target)

    class Handler(BaseHTTPRequestHandler):
        def handle_any(self):
            headers = {name.lower(): value for name, value in self.headers.items()}
            request = Request(
                self.command, self.path, headers, self.rfile.read(int(headers.get("content-length", 0)))
            )
            proxy.requests.append(request)
            if answer := proxy.meddle(request, proxy.forward):
                self.send_response_only(answer.status)
                for name, value in {"content-length": len(answer.body), **(answer.headers or {})}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(answer.body[: answer.cut_at])

        do_GET = do_HEAD = do_POST = do_PUT = do_PATCH = do_DELETE = handle_any

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server, proxy._client:
        proxy.url = f"http://127.0.0.1:{server.server_port}"
        thread = threading.Thread(target=server.serve_forever, args=[0.02])
        thread.start()
        try:
            yield proxy
        finally:
            server.shutdown()
            thread.join()
