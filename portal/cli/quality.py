"""`metaboport quality`: judges the measurements, and holds each table against its raw files."""

from collections.abc import Iterator
from datetime import UTC, datetime
from enum import StrEnum
from typing import Annotated, Any
from urllib.parse import quote

import typer

from portal.cli.check import KindOption, PathsArgument
from portal.cli.terminal.progress import progress_bar
from portal.cli.terminal.report import finding_lines
from portal.cli.terminal.text import hush_engine_log, plain, show, show_json, styled, wrapped
from validators.importable import UnreadableInput
from validators.report import Report


class QualityFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    MZQC = "mzqc"


def quality(
    paths: PathsArgument,
    kind: KindOption = None,
    metadata_only: Annotated[bool, typer.Option("--metadata-only", help="Leave the raw files out.")] = False,
    output: Annotated[QualityFormat, typer.Option("--format", help="How to print it.")] = QualityFormat.TEXT,
    everything: Annotated[bool, typer.Option("--all", help="In text, list every finding.")] = False,
) -> None:
    """Judge the levels of a submission on this computer, and compare them with its raw files."""
    from validators.quality.local import quality_of_paths
    from validators.quality.mzqc import mzqc

    hush_engine_log()
    try:
        with progress_bar() as progress:
            result = quality_of_paths(paths, kind, metadata_only, progress=progress)
    except UnreadableInput as error:
        if output is QualityFormat.JSON:
            show_json({"error": {"file": error.file, "row": error.row, "message": error.message}})
        typer.echo(f"Error: {plain(error)}", err=True)
        raise typer.Exit(1) from None
    if output is QualityFormat.JSON:
        show_json(result)
    elif output is QualityFormat.TEXT:
        show(_lines(result, everything))
    elif document := mzqc(result, lambda path: f"file:{quote(path)}", datetime.now(UTC)):
        typer.echo(document)
    else:
        typer.echo("Error: There are neither levels nor scans, so there is no figure to write.", err=True)
        raise typer.Exit(1)


def _lines(result: dict[str, Any], everything: bool) -> Iterator[str]:
    from validators.quality.summary import table_summary

    yield from finding_lines(Report.from_json({**result, "summary": {}}), everything=everything)
    for table in result["tables"]:
        yield styled(table["file"], bold=True)
        yield from wrapped(table_summary(table), 2)


def register(app: typer.Typer) -> None:
    app.command()(quality)
