"""A local stand-in for DataCite's REST API, with the states, events and errors of its documentation."""

import base64
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from datacite import schema45

USER, PASSWORD, PREFIX = "EXAMPLE.REPO", "not-a-secret", "10.5072"
EVENTS = {
    ("draft", "publish"): "findable",
    ("registered", "publish"): "findable",
    ("draft", "register"): "registered",
    ("findable", "hide"): "registered",
}


class StandIn:
    def __init__(self):
        self.dois, self.bodies = {}, []
        self.answer_with = None
        """A status for every request."""
        self.loses_answers = False
        """It does what a write asks, and answers 504."""
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()
        self.settings = {
            "METABOPORT_DATACITE_USER": USER,
            "METABOPORT_DATACITE_PASSWORD": PASSWORD,
            "METABOPORT_DATACITE_PREFIX": PREFIX,
            "METABOPORT_DATACITE_URL": f"http://127.0.0.1:{self._server.server_port}",
        }

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    @property
    def states(self):
        return {doi: known["state"] for doi, known in self.dois.items()}

    def handle(self, method, doi, given):
        doi = (doi or given.get("doi", "")).lower()
        known = self.dois.get(doi)
        if not doi.startswith(f"{PREFIX}/"):
            return 403, {"status": "403", "title": "You are not authorized to access this resource."}
        if method in ("GET", "DELETE") and not known:
            return 404, {"status": "404", "title": "The resource you are looking for doesn't exist."}
        if method == "GET":
            return 200, known
        if method == "DELETE":
            return (204, self.dois.pop(doi)) if known["state"] == "draft" else (405, {"status": "405"})
        if method == "POST" and known:
            return 422, {"source": "doi", "title": "This DOI has already been taken"}
        new = (known or {"state": "draft", "url": None}) | given | {"doi": doi}
        new["state"] = EVENTS.get((new["state"], new.pop("event", None)), new["state"])
        if new["state"] != "draft":
            metadata = {name: value for name, value in new.items() if name not in ("state", "prefix")}
            for error in schema45.validator.iter_errors(metadata):
                return 422, {"source": "metadata", "title": error.message}
        self.dois[doi] = new
        return 200 if known else 201, new


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        stand_in = self.server.stand_in
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        stand_in.bodies.append(body)
        if stand_in.answer_with:
            status, content = stand_in.answer_with, {"source": "url"} if stand_in.answer_with == 422 else {}
        elif (
            self.headers["Authorization"]
            != f"Basic {base64.b64encode(f'{USER}:{PASSWORD}'.encode()).decode()}"
        ):
            status, content = 401, {"status": "401", "title": "Bad credentials."}
        else:
            given = json.loads(body)["data"]["attributes"] if body else {}
            status, content = stand_in.handle(self.command, self.path.removeprefix("/dois").strip("/"), given)
            if body and stand_in.loses_answers:
                status, content = 504, {}
        wrapped = (
            {"data": {"id": content["doi"], "attributes": content}} if status < 300 else {"errors": [content]}
        )
        self.send_response(status)
        self.end_headers()
        self.wfile.write(b"" if status == 204 else json.dumps(wrapped).encode())

    do_GET = do_POST = do_PUT = do_DELETE = answer

    def log_message(self, *_):
        return
