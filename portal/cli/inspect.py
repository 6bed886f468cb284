"""`metaboport inspect`: what one pass over a file, an archive or a vendor's folder tells."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from portal.cli.terminal.progress import progress_bar
from portal.cli.terminal.text import Format, counted, hush_engine_log, plain, show, show_json, styled
from validators.archives.budget import in_units

Description = dict[str, Any]
SHOWN_MEMBERS = 200


def inspect(
    file: Annotated[
        Path, typer.Argument(exists=True, readable=False, help="A file, an archive or a folder.")
    ],
    output: Annotated[Format, typer.Option("--format", help="How to print the facts.")] = Format.TEXT,
) -> None:
    """Show what a data file holds. Exits with 1 if it is damaged."""
    from validators.intake.local.describe import describe_path

    hush_engine_log()
    with progress_bar() as progress:
        description = describe_path(file, progress)
    if output is Format.JSON:
        show_json(description)
    else:
        show(_lines(description))
    raise typer.Exit(1 if description["damage"] else 0)


def _lines(file: Description) -> Iterator[str]:
    yield styled(file["path"], bold=True)
    for label, value in _facts(file):
        if value:
            colour = {"Damage": "red", "Problem": "red", "Local path": "yellow"}.get(label)
            yield f"  {styled(label.ljust(13), dim=True)} {styled(value, colour)}"
    members = file.get("members", [])
    if members:
        yield f"\n{counted(len(members), 'file')}"
    for member in members[:SHOWN_MEMBERS]:
        note = styled(f"  {member['damage']}", "red") if member["damage"] else ""
        yield f"  {in_units(member['size']):>11}  {member['format']:<10}  {plain(member['path'])}{note}"
    if rest := len(members[SHOWN_MEMBERS:]):
        yield styled(f"  and {rest:,} more (--format json lists them)", dim=True)


def _facts(file: Description) -> Iterator[tuple[str, object]]:
    yield "Format", file["format"]
    yield "Vendor", ", ".join(file.get("vendors", []))
    yield "Size", in_units(file["size"]) + (f" ({file['size']:,} bytes)" if file["size"] >= 1024 else "")
    yield "MD5", file["md5"]
    yield "SHA-256", file["sha256"]
    yield "Instrument", file["instrument"]
    levels = ", ".join(f"MS{level}: {count:,}" for level, count in sorted(file["ms_levels"].items()))
    yield "Spectra", file["spectra"] and f"{file['spectra']:,}" + (levels and f" ({levels})")
    yield "Chromatograms", file["chromatograms"]
    yield "Polarity", ", ".join(file["polarities"])
    if file["time_range"]:
        yield "Time", "{:.2f} to {:.2f} min".format(*(seconds / 60 for seconds in file["time_range"]))
    if file["mz_range"]:
        yield "m/z", "{:.4f} to {:.4f}".format(*file["mz_range"])
    for sheet, role in file["sheets"]:
        yield "Sheet", f"{sheet} ({role})" if sheet else role
    for path in file["local_paths"]:
        yield "Local path", path
    yield "Damage", file["damage"]
    for problem in file["problems"]:
        if not (file["damage"] or "").endswith(problem["message"]) or len(file["problems"]) > 1:
            yield "Problem", ": ".join(filter(None, (problem["member"], problem["message"])))


def register(app: typer.Typer) -> None:
    app.command()(inspect)
