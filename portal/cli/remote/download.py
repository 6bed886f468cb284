"""`metaboport download`: fetch a public record and verify it."""

from pathlib import Path
from typing import Annotated

import typer

from portal.cli.remote.options import RETRIES, Retries, Server, failures_as_one_line


def download(
    accession: Annotated[str, typer.Argument(help="Such as MTBP12, or MTBP12.1 for one version.")],
    server: Server,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", file_okay=False, help="The folder to fill. By default ACCESSION.N."),
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help="Only the paths that match, such as '*.mzML'. May be repeated."),
    ] = None,
    retries: Retries = RETRIES,
) -> None:
    """Download the files of a public record, verify them and print their folder."""
    from contextlib import closing

    from portal.cli.remote.client import Portal
    from portal.cli.remote.fetching import fetch_record

    with failures_as_one_line(), closing(Portal(server, retries)) as portal:
        typer.echo(fetch_record(portal, accession, output, only or ["*"]))


def register(app: typer.Typer) -> None:
    app.command()(download)
