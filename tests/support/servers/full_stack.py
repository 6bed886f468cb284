"""The scaled-out site as plain processes: the commands and variables of docker-compose.yml."""

import contextlib
import itertools
import secrets
import socket
import socketserver
import threading

from tests.support.environment import clean_environment
from tests.support.servers import services
from tests.support.servers.processes import Server, free_port
from tests.support.servers.runtime import metaboport
from tests.support.servers.site import Site, answers


class Balancer(socketserver.ThreadingTCPServer):
    """Hands each new connection to the next web process that takes it."""

    daemon_threads = allow_reuse_address = True
    request_queue_size = 512

    def __init__(self, port, targets):
        super().__init__(("127.0.0.1", port), None)
        self.targets, self.turns = targets, itertools.count()

    def finish_request(self, request, client_address):
        first = next(self.turns) % len(self.targets)
        for port in self.targets[first:] + self.targets[:first]:
            with (
                contextlib.suppress(ConnectionRefusedError),
                socket.create_connection(("127.0.0.1", port)) as web,
            ):
                threading.Thread(target=_relay, args=(request, web), daemon=True).start()
                _relay(web, request)
                return


def _relay(source, target):
    with contextlib.suppress(OSError):
        target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while block := source.recv(1 << 18):
            target.sendall(block)
    with contextlib.suppress(OSError):
        target.shutdown(socket.SHUT_WR)


class FullSite(Site):
    """Its parts are postgres, redis, s3, web1, web2, worker1, worker2 and scheduler.

    No two share a folder. `url` leads to both web processes in turn, and `urls` to each alone.
    """

    def open(self):
        self.variables = {
            "METABOPORT_URL": self.url,
            "METABOPORT_SECRET_KEY": secrets.token_urlsafe(48),
            "METABOPORT_LOG_FORMAT": "json",
            "METABOPORT_LOG_LEVEL": "info",
            "METABOPORT_EMAIL_VERIFICATION": "optional",
            "METABOPORT_WEB_PROCESSES": 1,
            **self._exits.enter_context(services.smtp(self.data / "mail")),
            **self.variables,
        }
        for service in (services.postgres, services.redis, services.s3):
            self.servers[service.__name__], variables = self._exits.enter_context(service(self.folder))
            self.variables |= variables

        ports = [free_port(), free_port()]
        self.urls = [f"http://127.0.0.1:{port}" for port in ports]
        for number, (port, url) in enumerate(zip(ports, self.urls, strict=True), 1):
            self._add(f"web{number}", ["web", "--port", port], ready=lambda url=url: answers(url))
            self._add(f"worker{number}", ["worker"])
        self._add("scheduler", ["scheduler"])
        for server in self.servers.values():
            server.launch()
        for server in self.servers.values():
            server.start()

        balancer = self._exits.enter_context(Balancer(self.port, ports))
        threading.Thread(target=balancer.serve_forever, daemon=True).start()
        self._exits.callback(balancer.shutdown)

    def _add(self, part, arguments, **options):
        own = self.folder / part
        own.mkdir()
        environment = clean_environment(**{**self.variables, "METABOPORT_DATA": own / "data", "TMPDIR": own})
        self._own(
            part,
            Server(metaboport(*arguments), self.folder / f"{part}.log", env=environment, cwd=own, **options),
        )
