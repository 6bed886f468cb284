"""What `metaboport import` does and prints for a library."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from portal.cli.terminal.text import counted, plain, styled, wrapped
from validators.deposit import Deposit

if TYPE_CHECKING:
    from validators.library.importing import Summary

FILES_SHOWN = 8


def import_library(
    deposit: Deposit, output: Path, given: dict[str, str]
) -> tuple[dict[str, Any], Iterator[str]]:
    from validators.library.local import import_into

    summary, written = import_into(deposit, output, given)
    return {"kind": "library", **summary.to_json(), "written": written}, _lines(summary, written, output)


def _lines(summary: "Summary", written: list[str], output: Path) -> Iterator[str]:
    yield styled("Recognised", bold=True)
    for source in summary.sources[:FILES_SHOWN]:
        yield from wrapped(f"{source['name']}: {source['format']}, {counted(source['spectra'], 'record')}", 2)
    if summary.files > FILES_SHOWN:
        yield from wrapped(f"and {summary.files - FILES_SHOWN:,} more", 2)
    yield styled("Matched", bold=True)
    yield from wrapped(f"{counted(summary.spectra, 'record')} with {counted(summary.peaks, 'peak')}", 2)
    for column, names in summary.matched.items():
        yield from wrapped(f"{column}: {', '.join(names)}", 4, dim=True)
    left = [f"Fields without a column: {', '.join(summary.left_over)}"] * bool(summary.left_over)
    left += [f"Records that were imported before: {summary.imported_before:,}."] * bool(
        summary.imported_before
    )
    left += [
        f"Left out: {one['file']}, line {one['line']:,} ({one['name']}). {one['reason']}"
        for one in summary.left_out
    ]
    if more := summary.left_out_count - len(summary.left_out):
        left.append(f"Left out: {more:,} more.")
    if left or summary.notes:
        yield styled("Left over", bold=True)
    for text in (*left, *summary.notes):
        yield from wrapped(text, 2)
    for text in summary.warnings:
        yield from wrapped(f"Warning: {text}", 0)
    if summary.open_questions:
        yield styled("Open questions", "yellow", bold=True)
    for question in summary.open_questions:
        yield from wrapped(f"{question.text}: not given in {counted(question.records, 'record')}.", 2)
        yield from (f"    --set {f'{question.name}={answer}'!r}" for answer in question.options or ["..."])
    if summary.open_questions:
        yield "Fill these in the sheet, or import again into an empty folder."
    yield plain(f"Wrote {', '.join(written) or 'nothing new'} in {output}.")
