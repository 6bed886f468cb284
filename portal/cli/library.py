"""`metaboport library`: exports and the template of spectral libraries, without a server."""

import os
import sys
from collections.abc import Iterable
from contextlib import ExitStack
from enum import StrEnum
from hashlib import file_digest
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Annotated, NoReturn

import typer

from portal.cli.terminal.progress import progress_bar
from portal.cli.terminal.report import report_lines
from portal.cli.terminal.text import hush_engine_log, plain, show
from validators.datafiles.facts import Facts
from validators.limits import MIB
from validators.report import Report


class ExportFormat(StrEnum):
    MGF = "mgf"
    MSP = "msp"
    JSON = "json"
    MASSBANK = "massbank"
    SHEET = "sheet"
    GNPS = "gnps"


Output = Annotated[
    Path,
    typer.Option(
        "--output", "-o", dir_okay=False, readable=False, help="The file to write, or - for stdout."
    ),
]


def export(
    paths: Annotated[
        list[Path],
        typer.Argument(exists=True, readable=False, metavar="PATH...", help="Files, folders or archives."),
    ],
    to: Annotated[
        ExportFormat,
        typer.Option(help="sheet is the strict GNPS sheet; gnps is a zip of it with one renumbered MGF."),
    ],
    output: Output,
) -> None:
    """Check a batch and write its spectra as one file. With errors in the batch, nothing is written."""
    from validators import engine
    from validators.datafiles.checks import check_data_files
    from validators.library.check import check_library
    from validators.library.exports.gnps import respelt
    from validators.library.exports.registry import FORMATS
    from validators.library.spectra.build import SpooledPeaks
    from validators.offline import open_deposit
    from validators.tables.check import check_reading

    _require_folder(output)
    hush_engine_log()
    with ExitStack() as stack:
        with progress_bar() as progress:
            deposit, kind, findings, *_ = stack.enter_context(
                open_deposit(paths, "library", progress=progress)
            )
        if not deposit.tables:
            _stop_with(engine.check(deposit, kind, findings))
        peaks = SpooledPeaks(stack.enter_context(SpooledTemporaryFile(64 * MIB)))
        for table in deposit.tables:
            check_reading(table, findings, headed=True)
        library = check_library(deposit, findings, peaks)
        check_data_files(deposit, findings, kind.private_sources(deposit))
        report = findings.report(kind.name, library.summary)
        if not report.valid:
            _stop_with(report)
        inputs = {entry.path for entry in library.annotations} | {table.file for table in deposit.tables}
        _refuse_to_overwrite(output, paths, [deposit.files[path].facts for path in inputs])
        _write(FORMATS[to].write(peaks.spectra(library.annotations)), output)
    count, warnings = len(library.annotations), report.counts["warning"]
    typer.echo(f"Wrote {count:,} {'spectrum' if count == 1 else 'spectra'} to {output}.", err=True)
    if to in (ExportFormat.SHEET, ExportFormat.GNPS) and (changes := respelt(library.annotations)):
        typer.echo("GNPS takes only ASCII, so:", err=True)
        for change in changes:
            typer.echo(f"  {plain(change)}", err=True)
    if warnings:
        typer.echo(f"Warnings: {warnings:,}. `metaboport check` lists them.", err=True)


def template(output: Output) -> None:
    """Write the empty batch sheet, as a workbook with drop-down lists."""
    from validators.library.exports.template import template_workbook

    _require_folder(output)
    if output.is_file():
        raise typer.BadParameter(f"{output} exists already, and may be filled in.", param_hint="--output")
    _write([template_workbook()], output)


def _stop_with(report: Report) -> NoReturn:
    show(report_lines(report, everything=False))
    typer.echo("Nothing was exported.", err=True)
    raise typer.Exit(1)


def _require_folder(output: Path) -> None:
    if not output.parent.is_dir():
        raise typer.BadParameter(f"There is no folder {output.parent}.", param_hint="--output")


def _refuse_to_overwrite(output: Path, paths: list[Path], inputs: list[Facts]) -> None:
    if not output.is_file():
        return
    digests = {facts.sha256 for facts in inputs if facts.size == output.stat().st_size}
    within = any(output.resolve().is_relative_to(path.resolve()) for path in paths)
    with output.open("rb") as stream:
        is_source = within and bool(digests) and file_digest(stream, "sha256").hexdigest() in digests
    if is_source or any(output.samefile(path) for path in paths):
        raise typer.BadParameter(f"{output} is one of the batch's own files.", param_hint="--output")


def _write(chunks: Iterable[bytes], output: Path) -> None:
    """A file appears whole or not at all."""
    if str(output) == "-":
        sys.stdout.buffer.writelines(chunks)
        return
    if output.exists() and not output.is_file():
        with output.open("wb") as device:
            device.writelines(chunks)
        return
    partial = output.with_name(f".{output.name}.{os.getpid()}.part")
    try:
        with partial.open("wb") as stream:
            stream.writelines(chunks)
        partial.replace(output)
    finally:
        partial.unlink(missing_ok=True)


def register(app: typer.Typer) -> None:
    library = typer.Typer(no_args_is_help=True, help="Export spectral libraries, or get their template.")
    library.command()(export)
    library.command()(template)
    app.add_typer(library, name="library")
