"""What a run's files state, as the cells of an SDRF."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from validators.datafiles import parameters as p
from validators.deposit import Entry
from validators.study.sdrf import headings as h
from validators.study.terms import key


class Unit(NamedTuple):
    """A value in this unit, times `scale` and plus `shift`, is in the unit of the facts."""

    spellings: tuple[str, ...]
    scale: float = 1
    shift: float = 0


_LENGTHS = (
    Unit(("micrometer", "micrometre", "µm", "μm", "um")),
    Unit(("millimeter", "millimetre", "mm"), 1000),
)
_WARMTH = (Unit(("kelvin", "K")), Unit(("degree Celsius", "celsius", "°C", "C"), shift=273.15))
_FIELDS = (Unit(("megahertz", "MHz")), Unit(("tesla", "T"), p.MHZ_PER_TESLA))


class Parameter(NamedTuple):
    name: str
    units: Sequence[Unit] = ()
    """The first is that of the facts."""
    tolerance: float | None = None
    """The share by which a cell may differ from the file. None where it is text."""

    @property
    def heading(self) -> str:
        return f"{h.PARAMETER}[{self.name}]"

    def unit_named(self, text: str) -> Unit | None:
        return next((unit for unit in self.units if key(text) in map(key, unit.spellings)), None)


PARAMETERS = {
    p.FIELD: Parameter("Magnetic field strength", _FIELDS, 0.02),
    p.PULSE_SEQUENCE: Parameter("Pulse sequence name"),
    p.SCANS: Parameter("Number of transients", tolerance=0),
    p.SOLVENT: Parameter("Solvent"),
    p.TEMPERATURE: Parameter("Temperature", _WARMTH, 0.005),
    p.PROBE: Parameter("NMR probe"),
    p.PIXEL_SIZE_X: Parameter("Pixel size x", _LENGTHS, 0.02),
    p.PIXEL_SIZE_Y: Parameter("Pixel size y", _LENGTHS, 0.02),
    p.PIXELS_X: Parameter("Max count of pixel x", tolerance=0),
    p.PIXELS_Y: Parameter("Max count of pixel y", tolerance=0),
    p.DIMENSION_X: Parameter("Max dimension x", _LENGTHS, 0.02),
    p.DIMENSION_Y: Parameter("Max dimension y", _LENGTHS, 0.02),
}


def telling_files(files: Sequence[Entry]) -> list[Entry]:
    """Without Bruker's `acqu`, which holds what was asked for. `acqus` holds what was done."""
    return [
        entry for entry in files if "fid_bytes" not in entry.facts.details or entry.name.lower() == "acqus"
    ]


def stated_parameters(files: Sequence[Entry]) -> dict[str, str]:
    """A sample's folder may hold several experiments. Then only what they agree on counts."""
    given = [entry.facts.parameters for entry in telling_files(files) if entry.facts.parameters]
    return {
        name: text
        for found in given
        for name, text in found.items()
        if all(other.get(name, text) == text for other in given)
    }


def parameter_cells(stated: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    """The value and the unit for each heading."""
    return {
        one.heading: (stated[name], one.units[0].spellings[0] if one.units else "")
        for name, one in PARAMETERS.items()
        if name in stated
    }
