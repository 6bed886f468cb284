"""Turns the fields of a record into cells of the batch sheet."""

import re
from contextlib import suppress
from operator import itemgetter

from validators.chemistry.adducts import AdductError, fitting_adducts, mass_tolerance, parse_adduct
from validators.chemistry.formulas import FormulaError, parse_formula
from validators.chemistry.structures import StructureError, from_smiles
from validators.datafiles.facts import Fields
from validators.library.columns import ALL_COLUMNS, BETWEEN_SYNONYMS, QUALITIES
from validators.library.records.fields import choice_for, meaning_of
from validators.library.values import amount_in, is_unknown, seconds_in

Values = dict[str, list[str]]
_SETTINGS = (
    "RETENTION_INDEX",
    "COLUMN",
    "COLLISION_ENERGY",
    "FRAGMENTATION_METHOD",
    "CCS",
    "INSTRUMENT_MODEL",
)
_LONGEST_LIST = 9_000


def values_of(fields: Fields) -> Values:
    """By their meanings in `fields.toml`, the best first."""
    values: Values = {}
    named = ((*meaning_of(name), " ".join(text.split())) for name, text in fields)
    for meaning, _, text in sorted(named, key=itemgetter(1)):
        if meaning and (not is_unknown(text) or (meaning, text) == ("IONMODE", "-")):
            values.setdefault(meaning, []).append(text)
    return values


def first(values: Values, meaning: str) -> str:
    return values.get(meaning, [""])[0]


def settings_of(fields: Fields) -> dict[str, str]:
    """The optional cells that a data file can give."""
    return _settings(values_of(fields)) if fields else {}


def _settings(values: Values) -> dict[str, str]:
    cells = {name: first(values, name) for name in _SETTINGS}
    # NIST writes SemiStdNP=1817/5/12: the column's class, the median, its deviation and the count.
    cells["RETENTION_INDEX"] = re.sub(r"^\w+=([0-9.]+).*", r"\1", cells["RETENTION_INDEX"])
    cells |= {name: amount_in(cells[name]) or "" for name in ("RETENTION_INDEX", "CCS")}
    names = [*values.get("COMPOUND_NAME", []), *values.get("SYNONYMS", [])]
    own = values.get("COMPOUND_NAME", [])[:1]
    parts = (part.strip() for name in names[len(own) :] for part in name.split(BETWEEN_SYNONYMS))
    synonyms = dict.fromkeys(part for part in parts if part not in own)
    text = BETWEEN_SYNONYMS.join(synonyms)
    cells["SYNONYMS"] = (
        text if len(text) <= _LONGEST_LIST else text[:_LONGEST_LIST].rpartition(BETWEEN_SYNONYMS)[0]
    )
    return {name: text for name, text in cells.items() if text}


def precursor_of(values: Values) -> str:
    """PEPMASS may go on with the intensity, and an MSn record lists the precursor of each stage."""
    stages = re.split(r"/|, ", first(values, "MOLECULEMASS"))
    return amount_in(stages[-1].strip().partition(" ")[0]) or ""


def cells_of(values: Values) -> dict[str, str]:
    """Only what the record says. A retention time without a unit is left to the caller."""
    cells = {
        name: texts[0] for name, texts in values.items() if name in ALL_COLUMNS and name not in _SETTINGS
    }
    described = [first(values, name) for name in ("INSTRUMENT_TYPE", "INSTRUMENT_MODEL", "IONSOURCE")]
    cells |= {
        "SYNONYMS": "",
        "MOLECULEMASS": precursor_of(values),
        "EXACTMASS": amount_in(first(values, "EXACTMASS")) or "",
        "INSTRUMENT": _choice("INSTRUMENT", described[:2]),
        "IONSOURCE": _choice("IONSOURCE", [described[0], described[2], described[1]]),
        "ACQUISITION": choice_for("ACQUISITION", first(values, "ACQUISITION")),
        "RETENTION_TIME": _minutes(values),
        "CHARGE": re.sub(r"^[+-]?([0-9]{1,2})(?:\.0)?[+-]?$|.*", r"\1", first(values, "CHARGE"), count=1),
        **_settings(values),
    }
    if cells.get("LIBQUALITY", "") not in map(str, QUALITIES):
        cells["LIBQUALITY"] = ""
    if not (cells["INSTRUMENT"] and cells["IONSOURCE"]) and (kind := described[0].strip(" -")):
        # The sheet has no choice for it, as for MALDI or a sector field.
        model = cells.get("INSTRUMENT_MODEL")
        cells["INSTRUMENT_MODEL"] = f"{model} ({kind})" if model and kind not in model else model or kind
    cells["ADDUCT"] = cells.get("ADDUCT") or _adduct_in(cells.get("COMPOUND_NAME", ""))
    cells["IONMODE"] = _ion_mode(values, cells["ADDUCT"]) or "Positive" * (cells["IONSOURCE"] == "EI")
    if cells["ADDUCT"]:
        # MS-DIAL and others write the charge 1 for every spectrum.
        cells["CHARGE"] = ""
    return {name: text for name, text in cells.items() if text}


def _choice(column: str, texts: list[str]) -> str:
    return next(filter(None, (choice_for(column, text) for text in texts)), "")


def _minutes(values: Values) -> str:
    for meaning, unit in (("RETENTION_SECONDS", 1), ("RETENTION_MINUTES", 60), ("RETENTION_TIME", None)):
        if seconds := seconds_in(first(values, meaning), unit):
            return f"{seconds / 60:.11g}"
    return ""


def _adduct_in(name: str) -> str:
    """GNPS ends each name with the adduct."""
    last = name.rpartition(" ")[2]
    with suppress(AdductError):
        if " " in name and re.search("M[+-]|M]", last):
            parse_adduct(last)
            return last
    return ""


def _ion_mode(values: Values, adduct: str) -> str:
    if mode := choice_for("IONMODE", first(values, "IONMODE")):
        return mode
    charge = 0
    with suppress(AdductError):
        charge = parse_adduct(adduct).charge
    written = first(values, "CHARGE")
    charge = charge or ("+" in written) - ("-" in written)
    return "Positive" if charge > 0 else "Negative" if charge else ""


def fitting_adduct(cells: dict[str, str]) -> str:
    """The likeliest adduct that gives the precursor from the compound's mass."""
    mass = 0.0
    with suppress(FormulaError, StructureError):
        if "FORMULA" in cells or "SMILES" in cells:
            mass = (
                parse_formula(cells["FORMULA"]) if "FORMULA" in cells else from_smiles(cells["SMILES"])
            ).mass
    mass, mz = mass or float(cells.get("EXACTMASS", 0)), float(cells.get("MOLECULEMASS", 0))
    if not (mass and mz):
        return ""
    is_coarse = cells.get("INSTRUMENT") in ("QQQ", "Ion Trap")
    tolerance = 0.5 if is_coarse else mass_tolerance(mz, cells["MOLECULEMASS"], at_least=0.01)
    sign = {"Positive": 1, "Negative": -1}.get(cells.get("IONMODE", ""), 0)
    return next((adduct.short for adduct in fitting_adducts(mass, mz, tolerance, sign)), "")
