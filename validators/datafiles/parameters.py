"""What the small text files in a vendor's folder say of the instrument and its settings."""

import re
from contextlib import suppress
from datetime import UTC, datetime

from validators.datafiles.facts import Facts, printable
from validators.datafiles.readers.times import note_acquisition

# The names in `Facts.parameters`. The field is the frequency of protons in MHz, the temperature is in
# kelvin, and lengths are in micrometres.
FIELD, PULSE_SEQUENCE, SCANS, SOLVENT = "field_strength", "pulse_sequence", "scans", "solvent"
TEMPERATURE, PROBE = "temperature", "probe"
PIXEL_SIZE_X, PIXEL_SIZE_Y, PIXELS_X, PIXELS_Y = "pixel_size_x", "pixel_size_y", "pixels_x", "pixels_y"
DIMENSION_X, DIMENSION_Y = "dimension_x", "dimension_y"
MHZ_PER_TESLA = 42.577478

_JCAMP = re.compile(r"^##\$(\w+)= *<?([^>\r\n]*)", re.MULTILINE)
_WATERS = re.compile(r"^\$\$ ([^:\r\n]+):[ \t]*([^\r\n]*)", re.MULTILINE)
_MASSHUNTER = re.compile(r"<(AcquiredTime|InstrumentName)>([^<]*)")
# The frequency of each nucleus as a share of that of protons, in the same field.
_SHARES = {"1H": 1, "13C": 0.25145, "15N": 0.10137, "19F": 0.94094, "31P": 0.40481, "2H": 0.15351}


def note_parameter(facts: Facts, name: str, value: str | float) -> None:
    text = printable(value).strip() if isinstance(value, str) else f"{value:.6g}" * (0 < value < 1e9)
    if text:
        facts.details.setdefault("parameters", {}).setdefault(name, text)


def note_parameter_file(facts: Facts, head: bytes) -> None:
    text = head.decode("latin-1")
    if text.startswith("##TITLE") and "##$PULPROG=" in text and "##$BF1=" in text:
        _note_bruker(facts, dict(_JCAMP.findall(text)))
    elif text.startswith("$$ ") and "$$ Acquired Name:" in text:
        _note_waters(facts, dict(_WATERS.findall(text)))
    elif "<Contents>" in text[:200] and (fields := dict(_MASSHUNTER.findall(text))):
        facts.instrument = printable(f"Agilent {fields.get('InstrumentName', '')}").strip()
        note_acquisition(facts, fields.get("AcquiredTime", ""))


def _note_bruker(facts: Facts, fields: dict[str, str]) -> None:
    def number(name: str) -> float:
        with suppress(KeyError, ValueError):
            return value if 0 < (value := float(fields[name])) < 1e11 else 0
        return 0

    # `spect` is the name that most spectrometers have in their lab's network.
    facts.instrument = printable(f"Bruker {fields.get('INSTRUM', '')}").removesuffix("spect").strip()
    if number("DATE"):
        note_acquisition(facts, datetime.fromtimestamp(number("DATE"), UTC).isoformat())
    if share := _SHARES.get(fields.get("NUC1", "")):
        note_parameter(facts, FIELD, number("BF1") / share)
    for name, field in ((SCANS, "NS"), (TEMPERATURE, "TE")):
        note_parameter(facts, name, number(field))
    for name, field in ((PULSE_SEQUENCE, "PULPROG"), (SOLVENT, "SOLVENT"), (PROBE, "PROBHD")):
        note_parameter(facts, name, fields.get(field, ""))
    facts.details["fid_bytes"] = int(number("TD")) * (8 if number("DTYPA") == 2 else 4)


def _note_waters(facts: Facts, fields: dict[str, str]) -> None:
    # The serial number follows the model.
    facts.instrument = printable(f"Waters {fields.get('Instrument', '').partition('#')[0]}").strip()
    with suppress(KeyError, ValueError):
        stamp = f"{fields['Acquired Date'].strip()} {fields['Acquired Time'].strip()}"
        note_acquisition(facts, datetime.strptime(stamp, "%d-%b-%Y %H:%M:%S").isoformat())
