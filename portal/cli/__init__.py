"""The `metaboport` command. Each command's module exposes `register(app)`."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

# Only the module of the command asked for is imported, so that `check` never waits for Django.
MODULES = {
    "check": "check",
    "import": "importing",
    "quality": "quality",
    "inspect": "inspect",
    "rules": "rules",
    "library": "library",
    "submit": "remote.submit",
    "download": "remote.download",
    "serve": "site.processes",
    "web": "site.processes",
    "worker": "site.processes",
    "scheduler": "site.processes",
    "user": "site.accounts",
    "token": "site.accounts",
    "backup": "site.backup",
    "restore": "site.backup",
    "verify": "site.backup",
}


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"metaboport {version('metaboport')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Check, deposit, review and publish metabolomics data."""


def build_app(command: str | None = None) -> typer.Typer:
    """Build the application with `command` alone, or with all where it names none."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for module in [MODULES[command]] if command in MODULES else dict.fromkeys(MODULES.values()):
        import_module(f"{__name__}.{module}").register(app)
    return app


def _collect_seldom() -> None:
    """Looking for cycles among the imports and the rows, and again at exit, takes a sixth of a short run."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def main() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else None
    if command in ("check", "import", "quality", "inspect", "library"):
        _collect_seldom()
    try:
        build_app(command)(prog_name="metaboport")
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        if os.environ.get("METABOPORT_DEBUG"):
            raise
        if isinstance(error, OSError):
            typer.echo(f"Error: {error}", err=True)
        else:
            typer.echo(f"Metaboport failed: {type(error).__name__}: {error}", err=True)
            typer.echo("Run it again with METABOPORT_DEBUG=1 for the details to report.", err=True)
        sys.exit(1)
