"""Imports a library's records on this computer into a folder."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from validators.deposit import Deposit
from validators.importable import UnknownChoices, UnreadableInput
from validators.library.columns import is_imported_spectra
from validators.library.importing import Importer, Summary, file_names
from validators.tables.write import write_tsv


def import_into(deposit: Deposit, output: Path, given: Mapping[str, str]) -> tuple[Summary, list[str]]:
    """Returns the names written. Raises `UnreadableInput` and `UnknownChoices`, and then writes none."""
    sheet, spectra = file_names(lambda name: (output / name).exists())
    importer = Importer(deposit, given, spectra)
    summary = importer.summary
    if summary.unused_choices:
        raise UnknownChoices(", ".join(f"{name}={given[name]}" for name in summary.unused_choices))
    for earlier in filter(lambda path: is_imported_spectra(path.name), output.glob("*.mgf")):
        with earlier.open("rb") as stream:
            importer.pass_over(stream)
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=output) as folder:
        with Path(folder, spectra).open("wb") as file:
            file.writelines(importer.spectra())
        if summary.imported_before and not summary.spectra:
            return summary, []
        if not summary.spectra:
            first: dict[str, Any] = summary.left_out[0] if summary.left_out else {"reason": "It holds none."}
            raise UnreadableInput(
                f"No record can be imported. {first['reason']}", first.get("file"), first.get("line")
            )
        Path(folder, sheet).write_bytes(write_tsv(importer.rows))
        for name in (spectra, sheet):
            Path(folder, name).replace(output / name)
    return summary, [sheet, spectra]
