"""What `submit` and `download` share, without importing an HTTP client."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated
from urllib.parse import urlsplit

import typer

from portal.cli.terminal.text import plain


class Failure(Exception):
    """Ends the command with its message as one line."""

    def __init__(self, message: str, *, exit_status: int = 1) -> None:
        super().__init__(message)
        self.exit_status = exit_status


@contextmanager
def failures_as_one_line() -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        note(f"Error: {failure}")
        raise typer.Exit(failure.exit_status) from None
    except KeyboardInterrupt:
        note("Interrupted. Run the same command again to go on from here.")
        raise typer.Exit(130) from None


def note(text: str) -> None:
    typer.echo(plain(text), err=True)


def front_page(address: str) -> str:
    """People paste the address of whatever page is open. A portal always stands at its host's root."""
    try:
        parts = urlsplit(address.strip())
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        message = f"“{address}” is not a portal's address. Give one such as https://data.example.org."
        raise Failure(message, exit_status=2)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"


Server = Annotated[
    str, typer.Option(envvar="METABOPORT_SERVER", metavar="URL", help="The address of the portal.")
]
Retries = Annotated[
    int, typer.Option(min=0, help="How often in a row to try again after a failure that may pass.")
]
RETRIES = 10
