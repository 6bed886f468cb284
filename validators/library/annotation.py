"""One entry of a library, without its peaks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from validators.library.columns import BETWEEN_SYNONYMS, OPTIONAL, UNKNOWN


@dataclass(slots=True)
class Annotation:
    """A row of a batch sheet, completed with defaults and with what its file and structure tell."""

    sheet_file: str
    sheet_name: str | None
    row: int
    cells: dict[str, str]
    """All 24 columns in their usual spelling, none blank."""
    path: str
    """The spectrum file. Where the sheet is checked without it, `sha256` is empty and `position` 0."""
    sha256: str
    position: int
    scan: str
    ms_level: int
    seconds: float | None
    precursor_mz: float | None
    """As stated, or else as measured, or else as calculated. An EI spectrum may have none."""
    charge: int
    """Signed by the ion mode."""
    adduct: str
    smiles: str
    inchi: str
    inchikey: str
    formula: str
    exact_mass: float | None
    error_ppm: float | None
    """How far the measured precursor is from that of compound plus adduct."""
    precursor_fits: bool | None
    """None where there was nothing to compare."""
    quality: int
    optional: dict[str, str] = field(default_factory=dict)
    """The optional columns that have a value. `seconds`, `formula` and `inchikey` stand for theirs."""

    @property
    def name(self) -> str:
        return self.cells["COMPOUND_NAME"]

    @property
    def ion_mode(self) -> str:
        return self.cells["IONMODE"].lower()

    @property
    def minutes(self) -> str:
        """The retention time, with digits enough to give the same seconds again."""
        return "" if self.seconds is None else f"{self.seconds / 60:.11g}"

    @property
    def synonyms(self) -> list[str]:
        return [name for part in self.known("SYNONYMS").split(BETWEEN_SYNONYMS) if (name := part.strip())]

    def number(self, column: str) -> float | None:
        return float(self.optional[column]) if column in self.optional else None

    def known(self, column: str) -> str:
        """A cell's value, or '' where the sheet has N/A."""
        if column in OPTIONAL:
            own = {"RETENTION_TIME": self.minutes, "FORMULA": self.formula, "INCHIKEY": self.inchikey}
            return own.get(column) or self.optional.get(column, "")
        return "" if self.cells[column] == UNKNOWN else self.cells[column]

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__slots__ if name != "optional" or self.optional}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(**data)
