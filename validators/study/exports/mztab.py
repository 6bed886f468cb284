"""One MAF and its study as mzTab-M 2.0."""

import re
from collections.abc import Iterator
from math import dist, sqrt

from validators.chemistry.identifiers import parse_identifier
from validators.study.exports.measured import Measured
from validators.study.exports.mztab_metadata import groups_of, metadata, one_line
from validators.study.idf.sheet import Idf
from validators.study.importing import meanings as m
from validators.study.maf.cells import parts
from validators.study.maf.fields import read_adducts, read_charge
from validators.tables.guard import guard
from validators.tables.values import parse_number

_NULL = "null"
_OF_MOLECULE = (
    *("SML_ID", "SMF_ID_REFS", "database_identifier", "chemical_formula", "smiles", "inchi", "chemical_name"),
    *("uri", "theoretical_neutral_mass", "adduct_ions", "reliability", "best_id_confidence_measure"),
    "best_id_confidence_value",
)
_OF_FEATURE = (
    *("SMF_ID", "SME_ID_REFS", "SME_ID_REF_ambiguity_code", "adduct_ion", "isotopomer", "exp_mass_to_charge"),
    *(
        "charge",
        "retention_time_in_seconds",
        "retention_time_in_seconds_start",
        "retention_time_in_seconds_end",
    ),
)
_AS_THEY_ARE = (m.FORMULA, "smiles", "inchi", m.NAME)
_ADDUCT = re.compile(r"\[\d*M([+-]\w*)*\]\d*[+-]")
_MSI_LEVEL = re.compile(r"MSI:([1-4])")


def mztab(identifier: str, idf: Idf, table: Measured) -> Iterator[bytes]:
    """What the format's own columns cannot hold as the MAF has it is also in an optional column."""
    described = [cells for cells, _ in table.rows()]
    filled = [
        name for name in dict.fromkeys(table.describing.values()) if any(row[name] for row in described)
    ]
    optional = [name for name in filled if name not in _AS_THEY_ARE and not _is_held(name, described)]
    identifiers = [_identifier(cells) for cells in described]
    databases = list(dict.fromkeys(text.partition(":")[0] for text in identifiers if text))
    for name, value in metadata(identifier, idf, table, databases):
        if value:
            yield _line("MTD", name, guard(value))
    groups = list(groups_of(table).values())
    assays = [f"abundance_assay[{n}]" for n in range(1, len(table.positions) + 1)]
    summaries = [
        f"abundance{kind}_study_variable[{n}]"
        for kind in ("", "_variation")
        for n in range(1, len(groups) + 1)
    ]
    own = (f"opt_global_{re.sub(r'[^A-Za-z0-9_-]+', '_', name)}" for name in optional)
    yield b"\n" + _line("SMH", *_OF_MOLECULE, *assays, *summaries, *own)
    for number, (cells, levels) in enumerate(table.rows(), 1):
        texts = [identifiers[number - 1], *(cells.get(name, "") for name in _AS_THEY_ARE), "", ""]
        level = _MSI_LEVEL.fullmatch(cells.get("reliability", ""))
        texts += [_adduct(cells), level[1] if level else "", "", ""]
        linked = str(number) * bool(_number(cells, m.MZ))
        extra = (_text(cells[name]) for name in optional)
        yield _line(
            "SML", str(number), linked, *map(_text, texts), *levels, *_summaries(levels, groups), *extra
        )
    if any(_number(cells, m.MZ) for cells in described):
        yield b"\n" + _line("SFH", *_OF_FEATURE, *assays)
        for number, (cells, levels) in enumerate(table.rows(), 1):
            if mass := _number(cells, m.MZ):
                time = _number(cells, m.TIME)
                seconds = time and f"{60 * float(time):.6f}".rstrip("0").rstrip(".")
                yield _line(
                    "SMF",
                    str(number),
                    "",
                    "",
                    _adduct(cells),
                    "",
                    mass,
                    _charge(cells),
                    seconds,
                    "",
                    "",
                    *levels,
                )


def _is_held(name: str, described: list[dict[str, str]]) -> bool:
    """Whether importing the standard columns gives this one back."""
    rows = [cells for cells in described if cells[name]]
    if name == m.IDENTIFIER:
        return all(_identifier(cells) == cells[name] for cells in rows)
    if name in (m.MZ, m.TIME):
        return name == m.MZ and all(_number(cells, name) == cells[name] for cells in rows)
    if name == m.ADDUCT:
        return all(_adduct(cells) for cells in rows)
    return name == "reliability" and all(_MSI_LEVEL.fullmatch(cells[name]) for cells in rows)


def _line(*cells: str) -> bytes:
    return ("\t".join([cell or _NULL for cell in cells]) + "\n").encode()


def _text(text: str) -> str:
    return guard(one_line(text))


def _number(cells: dict[str, str], name: str) -> str:
    text = cells.get(name, "").replace(",", ".")
    return (
        text
        if text.isascii() and " " not in text and text.count(".") < 2 and parse_number(text) is not None
        else ""
    )


def _adduct(cells: dict[str, str]) -> str:
    text = cells.get(m.ADDUCT, "")
    return text if _ADDUCT.fullmatch(text) else ""


def _charge(cells: dict[str, str]) -> str:
    """The format wants it positive in both polarities."""
    stated, adducts = read_charge(cells.get("charge", "")), read_adducts(cells.get(m.ADDUCT, ""))
    return str(stated[0] if stated else abs(adducts[0].charge) if adducts else "")


def _identifier(cells: dict[str, str]) -> str:
    """The first that is known, behind its database's prefix."""
    found = next(filter(None, map(parse_identifier, parts(cells.get(m.IDENTIFIER, "")))), None)
    return "" if found is None else str(found) if ":" in str(found) else f"{found.database}:{found}"


def _summaries(levels: list[str], groups: list[list[int]]) -> list[str]:
    """The format's defaults: the mean of each group, then its coefficient of variation."""
    means, variations = [], []
    for assays in groups:
        numbers = [float(levels[number - 1]) for number in assays if levels[number - 1]]
        mean = sum(numbers) / len(numbers) if numbers else None
        means.append("" if mean is None else f"{mean:.8g}")
        spread = (
            dist(numbers, [mean] * len(numbers)) / sqrt(len(numbers) - 1)
            if mean and len(numbers) > 1
            else None
        )
        variations.append(f"{spread / mean:.6g}" if mean and spread is not None else "")
    return means + variations
