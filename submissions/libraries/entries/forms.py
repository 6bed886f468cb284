"""The form of one row of the batch sheet."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django import forms

from validators.library.checks.cells import LONGEST_CELL
from validators.library.columns import ALL_COLUMNS, QUALITIES, Column
from validators.report import Finding
from validators.rules import Severity

SCAN = ("FILENAME", "EXTRACTSCAN")
GROUPS = {
    "Scan": SCAN,
    "Compound": ("COMPOUND_NAME", "CASNUMBER", "SMILES", "INCHI", "EXACTMASS", "PUBMED", "SYNONYMS"),
    "Ion": ("ADDUCT", "IONMODE", "MOLECULEMASS", "CHARGE"),
    "Measurement": ("INSTRUMENT", "IONSOURCE", "DATACOLLECTOR", "PI"),
    "Conditions": (
        "RETENTION_TIME",
        "RETENTION_INDEX",
        "COLUMN",
        "COLLISION_ENERGY",
        "FRAGMENTATION_METHOD",
        "CCS",
        "INSTRUMENT_MODEL",
    ),
    "Origin": ("ACQUISITION", "LIBQUALITY", "GENUS", "SPECIES", "STRAIN"),
}
_RARELY_USED = ("SEQ", "INCHIAUX", "INTEREST", "FORMULA", "INCHIKEY", "LICENSE")
# A blank field stands for the sheet's 0.
_HELP = {
    "MOLECULEMASS": "Leave it blank to take it from the file.",
    "RETENTION_TIME": "Leave it blank to take it from the file.",
    "CHARGE": "Leave it blank to take it from the file.",
    "EXACTMASS": "The neutral monoisotopic mass. A structure gives it.",
    "LIBQUALITY": "Gold is synthetic and fully characterised, and needs an admin's permission.",
}


class EntryForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self, data: Any, cells: Mapping[str, str], *, seen: str = "", with_scan: bool = True
    ) -> None:
        shown = {name: _shown(ALL_COLUMNS[name], text) for name, text in cells.items()}
        super().__init__(data, initial=shown | {"seen": seen})
        self.has_only_warnings = False
        for name, column in ALL_COLUMNS.items():
            is_idle = name in _RARELY_USED and not (shown.get(name) or name in self.data)
            if not is_idle and (with_scan or name not in SCAN):
                self.fields[name] = _field(column)

    @property
    def cells(self) -> dict[str, str]:
        return {name: text for name, text in self.cleaned_data.items() if name in ALL_COLUMNS}

    def groups(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for label, names in (*GROUPS.items(), ("Other", _RARELY_USED)):
            if fields := [self[name] for name in names if name in self.fields]:
                yield label, fields

    def show(self, findings: Iterable[Finding]) -> None:
        self.has_only_warnings = True
        for found in findings:
            self.has_only_warnings &= found.severity is not Severity.ERROR
            field = found.column if found.column in self.fields else None
            self.add_error(field, f"{found.message} {found.hint or ''}".strip())


def _shown(column: Column, text: str) -> str:
    return "" if text == column.default and not column.choices else text


def _field(column: Column) -> forms.Field:
    said: dict[str, Any] = {"label": column.label, "help_text": _HELP.get(column.name, column.help)}
    if not column.choices:
        return forms.CharField(required=column.default is None, max_length=LONGEST_CELL, **said)
    choices = [(choice, choice) for choice in column.choices]
    if column.name == "LIBQUALITY":
        choices = [(str(level), name.title()) for level, name in QUALITIES.items()]
    blank = [] if column.default else [("", "Choose…")]
    return forms.ChoiceField(choices=blank + choices, initial=column.default, **said)
