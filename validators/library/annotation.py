"""One entry of a library, without its peaks."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from validators.library.columns import UNKNOWN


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

    @property
    def name(self) -> str:
        return self.cells["COMPOUND_NAME"]

    @property
    def ion_mode(self) -> str:
        return self.cells["IONMODE"].lower()

    def known(self, column: str) -> str:
        """A cell's value, or '' where the sheet has N/A."""
        return "" if self.cells[column] == UNKNOWN else self.cells[column]

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__slots__}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(**data)
