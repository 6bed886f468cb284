"""`metaboport import`: makes the sheets of a submission from what a lab's software wrote."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from portal.cli.check import PathsArgument
from portal.cli.importing_library import import_library
from portal.cli.terminal.progress import progress_bar
from portal.cli.terminal.text import Format, counted, hush_engine_log, plain, show, show_json, styled, wrapped
from validators.deposit import Deposit
from validators.importable import UnknownChoices, UnreadableInput, require_read

if TYPE_CHECKING:
    from validators.study.importing.local import Imported

NAMES_SHOWN = 8


def _importable_kind(name: str | None) -> str | None:
    if name not in (None, "study", "library"):
        raise typer.BadParameter(f"{name!r} cannot be imported. A study and a library can.")
    return name


def _settings(given: list[str]) -> dict[str, str]:
    if odd := [text for text in given if "=" not in text]:
        raise typer.BadParameter(f"Write {odd[0]!r} as NAME=VALUE.", param_hint="--set")
    return {name.strip(): value for name, _, value in (text.partition("=") for text in given)}


def import_files(
    paths: PathsArgument,
    output: Annotated[Path, typer.Option(file_okay=False, metavar="DIR", help="The folder for the sheets.")],
    kind: Annotated[str | None, typer.Option(callback=_importable_kind, help="Detected if left out.")] = None,
    given: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME=VALUE", help="A field or column that the files lack, or an answer."
        ),
    ] = None,
    form: Annotated[Format, typer.Option("--format", help="How to print the summary.")] = Format.TEXT,
) -> None:
    """Make the sheets of a study or a library from what your software wrote.

    It reads feature tables, sample sheets, mzTab-M, ISA-Tab and mwTab; and MSP, MGF and MassBank records.
    """
    from validators.offline import detect_kind, open_nodes, read_paths

    hush_engine_log()
    try:
        with progress_bar() as progress, read_paths(paths, progress=progress) as (nodes, store, top):
            is_library = (kind or detect_kind(nodes).name) == "library"
            local = open_nodes(nodes, store, top, "library" if is_library else "study")
            require_read(local.findings)
            result, lines = (import_library if is_library else _import_study)(
                local.deposit, output, _settings(given or [])
            )
    except UnknownChoices as unknown:
        message = f"No field, column or question of these files takes {plain(unknown)}."
        raise typer.BadParameter(message, param_hint="--set") from None
    except UnreadableInput as error:
        if form is Format.JSON:
            show_json({"error": {"file": error.file, "row": error.row, "message": error.message}})
        typer.echo(f"Error: {plain(error)}", err=True)
        raise typer.Exit(1) from None
    if form is Format.JSON:
        show_json(result)
    else:
        show(lines)


def _import_study(
    deposit: Deposit, output: Path, given: dict[str, str]
) -> tuple[dict[str, Any], Iterator[str]]:
    from validators.study.importing.local import import_into

    imported = import_into(deposit, output, given)
    done = {"written": imported.written, "kept_edits": imported.kept_edits}
    return {"kind": "study", **imported.summary.to_json(), **done}, _lines(imported, output)


def _some(names: list[str], count: int) -> str:
    return ", ".join(names[:NAMES_SHOWN]) + f" and {count - NAMES_SHOWN:,} more" * (count > NAMES_SHOWN)


def _lines(imported: "Imported", output: Path) -> Iterator[str]:
    from validators.study.importing import meanings as m

    summary = imported.summary
    yield styled("Recognised", bold=True)
    for source in summary.sources:
        use = (m.USES | m.STUDY_USES)[source.use]
        yield from wrapped(f"{source.name}: {use}" + f" ({source.format})" * bool(source.format), 2)
        for meaning, label in m.MEANINGS.get(source.use, {}).items():
            if headings := [column.heading for column in source.columns if column.meaning == meaning]:
                count = len(headings) + source.more_columns.get(meaning, 0)
                more = f" and {count - len(headings):,} more" * (count > len(headings))
                yield from wrapped(f"{label}: {', '.join(headings)}{more}", 4, dim=True)
    yield styled("Matched", bold=True)
    for table in summary.assay_tables:
        counts = f"{counted(table.assays, 'run')}, {counted(table.features, 'feature')}"
        times = f"; times were in {table.time_unit}, by {table.time_unit_reason}" * bool(table.time_unit)
        yield from wrapped(f"{table.source}: {table.submission_type}, {counts}{times}", 2)
        rows, raw = (
            sum(bool(getattr(match, name)) for match in table.matches) for name in ("rows", "raw_files")
        )
        yield from wrapped(f"{rows:,} with a row of a sample sheet, {raw:,} with a raw file", 4, dim=True)
    if summary.left_over or summary.notes or imported.kept_edits:
        yield styled("Left over", bold=True)
    for left in summary.left_over:
        yield from wrapped(f"{left.what}: {_some(left.names, left.count)}", 2)
    for text in (*summary.notes, *imported.kept_edits):
        yield from wrapped(text, 2)
    if summary.open_questions:
        yield styled("Open questions", "yellow", bold=True)
    for question in summary.open_questions:
        yield from wrapped(" ".join([question.text, _some(question.details, len(question.details))]), 2)
        yield from (f"    --set {plain(repr(f'{question.name}={answer}'))}" for answer in question.options)
    yield plain(f"Wrote {', '.join(imported.written)} in {output}.")
    yield "To see what is left to fill in, run metaboport check on that folder together with the data files."


def register(app: typer.Typer) -> None:
    app.command("import")(import_files)
