"""`metaboport check`: the portal's checks, on files of this computer."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from portal.cli.terminal.progress import progress_bar
from portal.cli.terminal.report import report_lines, report_tsv
from portal.cli.terminal.text import hush_engine_log, show, show_json
from validators.kinds import PACKAGES


class ReportFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    TSV = "tsv"


def _known_kind(name: str | None) -> str | None:
    if name is not None and name not in PACKAGES:
        raise typer.BadParameter(f"{name!r} is not one of {', '.join(PACKAGES)}.")
    return name


PathsArgument = Annotated[
    list[Path],
    typer.Argument(exists=True, readable=False, metavar="PATH...", help="Files, folders or archives."),
]
KindOption = Annotated[
    str | None,
    typer.Option(callback=_known_kind, help=f"One of {', '.join(PACKAGES)}. Detected if left out."),
]


def check(
    paths: PathsArgument,
    kind: KindOption = None,
    metadata_only: Annotated[
        bool, typer.Option("--metadata-only", help="Skip every rule that needs a file which is not there.")
    ] = False,
    output: Annotated[
        ReportFormat, typer.Option("--format", help="How to print the report.")
    ] = ReportFormat.TEXT,
    everything: Annotated[
        bool, typer.Option("--all", help="In text, list every finding, not the first few of each rule.")
    ] = False,
) -> None:
    """Check a submission on this computer. Exits with 1 if it has errors."""
    from validators.offline import check_paths

    hush_engine_log()
    with progress_bar() as progress:
        report = check_paths(paths, kind, metadata_only, progress=progress)
    if output is ReportFormat.JSON:
        show_json(report.to_json())
    elif output is ReportFormat.TSV:
        typer.echo(report_tsv(report), nl=False)
    else:
        show(report_lines(report, everything=everything))
    raise typer.Exit(0 if report.valid else 1)


def register(app: typer.Typer) -> None:
    app.command()(check)
