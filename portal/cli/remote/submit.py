"""`metaboport submit`: check files on this computer, then deposit them."""

import os
from pathlib import Path
from typing import Annotated
from uuid import UUID

import typer

from portal.cli.check import KindOption, PathsArgument
from portal.cli.remote.options import RETRIES, Failure, Retries, Server, failures_as_one_line


def submit(
    paths: PathsArgument,
    server: Server,
    kind: KindOption = None,
    title: Annotated[str | None, typer.Option(help="By default, the one that the sheets give.")] = None,
    send: Annotated[bool, typer.Option("--send", help="Also submit the draft for review.")] = False,
    metadata: Annotated[
        Path | None,
        typer.Option(exists=True, dir_okay=False, help="JSON or TOML with what the files do not say."),
    ] = None,
    submission: Annotated[UUID | None, typer.Option(metavar="ID", help="Add to this draft.")] = None,
    new: Annotated[bool, typer.Option("--new", help="Start a draft even if these paths have one.")] = False,
    prune: Annotated[
        bool, typer.Option("--prune", help="Remove the draft's uploads that are not among the paths.")
    ] = False,
    despite_errors: Annotated[
        bool, typer.Option("--despite-errors", help="Upload even if the check on this computer fails.")
    ] = False,
    retries: Retries = RETRIES,
) -> None:
    """Check files, upload them to a portal and print the link. The token is read from METABOPORT_TOKEN."""
    from contextlib import closing

    from portal.cli.remote.client import Portal
    from portal.cli.remote.depositing import Order, deposit

    with failures_as_one_line():
        if submission and new:
            raise Failure("Give either --submission or --new.", exit_status=2)
        order = Order(paths, kind, title, send, metadata, submission, new, prune, despite_errors)
        with closing(Portal(server, retries, _token())) as portal:
            deposit(portal, order)


def _token() -> str:
    token = os.environ.get("METABOPORT_TOKEN", "").strip()
    if not (token and token.isascii() and token.isprintable()):
        advice = "Sign in to the portal and make one under API tokens."
        raise Failure(f"Set METABOPORT_TOKEN to your API token. {advice}", exit_status=2)
    return token


def register(app: typer.Typer) -> None:
    app.command()(submit)
