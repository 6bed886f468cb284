"""`serve`, which runs a whole site, and `web`, `worker` and `scheduler`, which run one part each."""

import errno
import os
import socket
import threading
from enum import StrEnum
from typing import Annotated

import typer

from portal.cli.site.startup import fail, load_django, open_site

Host = Annotated[str, typer.Option(help="The address to listen on; 0.0.0.0 for all.", metavar="H")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 for any free one.", metavar="N")]
Supervised = Annotated[bool, typer.Option("--supervised", hidden=True)]

EVERY_ADDRESS = ("0.0.0.0", "::")


class Queue(StrEnum):
    """Unpacking and derived data can take long, so each has workers of its own and never delays a check."""

    DEFAULT = "celery"
    UNPACK = "unpack"
    DERIVE = "derive"


def register(app: typer.Typer) -> None:
    for command in (serve, web, worker, scheduler):
        app.command(rich_help_panel="Run a site")(command)


def serve(host: Host = "127.0.0.1", port: Port = 8000) -> None:
    """Run the portal: web server, workers and scheduler."""
    listener = _listen(host, port)
    open_site()
    from django.conf import settings
    from django.db import connection

    from portal.operations.processes.supervisor import Child, supervise
    from portal.operations.processes.workers import Worker

    # So that other commands on this data folder write links that lead here.
    (settings.METABOPORT_DATA / "address").write_text(settings.METABOPORT_URL)
    threading.Thread(target=_announce, args=(listener, _welcome()), daemon=True).start()
    connection.close()
    supervise(
        [
            Child(["web", f"--descriptor={listener.fileno()}"], [listener.fileno()]),
            *map(Worker, Queue),
            Child(["scheduler"]),
        ]
    )


def web(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    descriptor: Annotated[int | None, typer.Option(hidden=True)] = None,
    supervised: Supervised = False,
) -> None:
    """Run the web server alone."""
    if descriptor is None:
        descriptor = _listen(host, port).detach()
    _begin(supervised)
    from portal.operations.processes.web import WebServer

    WebServer(descriptor).run()


def worker(
    queue: Annotated[
        Queue | None, typer.Option(help="Serve only this queue. With celery, derive is served too.")
    ] = None,
    supervised: Supervised = False,
) -> None:
    """Run the workers alone."""
    _begin(supervised)
    from portal.operations.processes.background import run_worker
    from portal.operations.processes.supervisor import supervise
    from portal.operations.processes.workers import Worker

    if queue and supervised:
        run_worker(queue)
    elif queue is Queue.DEFAULT:
        # A site that runs one worker for celery and one for unpack must leave no queue unserved.
        supervise(map(Worker, [Queue.DEFAULT, Queue.DERIVE]))
    else:
        supervise(map(Worker, [queue] if queue else Queue))


def scheduler(supervised: Supervised = False) -> None:
    """Run the scheduler alone."""
    _begin(supervised)
    from portal.operations.processes.background import run_scheduler

    run_scheduler()


def _begin(supervised: bool) -> None:
    if supervised:
        load_django()
        from portal.operations.processes.supervisor import die_with_parent

        die_with_parent()
    else:
        open_site()


def _listen(host: str, port: int) -> socket.socket:
    """Take the port, and make it the site's address unless the operator has given one."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            fail(f"port {port} is in use. Stop the program that has it, or choose another with --port.")
        fail(f"cannot listen on {host}, port {port}: {error.strerror}")
    if not os.environ.get("METABOPORT_URL"):
        if host in EVERY_ADDRESS:
            name = socket.gethostname()
            os.environ.setdefault("METABOPORT_ALLOWED_HOSTS", "*")
        else:
            name = f"[{host}]" if family == socket.AF_INET6 else host
        os.environ["METABOPORT_URL"] = f"http://{name}:{listener.getsockname()[1]}"
    return listener


def _welcome() -> str:
    from django.conf import settings

    from portal.accounts.models import Role, User
    from submissions.core.mail import sends_mail

    lines = [
        f"{settings.METABOPORT_SITE_NAME} is running at {settings.METABOPORT_URL}",
        f"  Sign in  {settings.METABOPORT_URL}/accounts/login/",
        f"  Data     {settings.METABOPORT_DATA}",
    ]
    if not sends_mail():
        lines.append(f"  Mail     is not sent, but written to {settings.EMAIL_FILE_PATH}")
    if not User.objects.filter(role=Role.ADMIN, is_active=True).exists():
        launcher = os.environ.get("METABOPORT_LAUNCHER", "metaboport")
        lines += [
            "",
            "There is no admin yet. To become one, run this in another terminal:",
            f"  {launcher} user add you@example.org --role admin",
        ]
    return "\n".join([*lines, "", "Ctrl-C stops it."])


def _announce(listener: socket.socket, welcome: str) -> None:
    """Print the welcome once the web server answers."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    try:
        with socket.create_connection((host, port)) as probe:
            probe.sendall(b"HEAD /healthz HTTP/1.0\r\nHost: localhost\r\n\r\n")
            probe.makefile("rb").read()
    except OSError:
        return
    typer.echo(welcome)
