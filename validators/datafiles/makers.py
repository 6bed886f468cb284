"""Tells who made an instrument, and which line it is of, from its name or from the files that it wrote."""

import re
from collections.abc import Iterable

from validators.datafiles import vendors
from validators.deposit import Entry

# For each maker: the words that name it, and its lines of instruments.
_MAKERS = {
    "Thermo": ("thermo|finnigan|orbitrap|ltq", ("exactive", "exploris", "astral", "tsq")),
    "Waters": ("waters|micromass", ("synapt", "xevo", "quattro")),
    "Bruker": ("bruker|avance", ("timstof", "maxis", "microtof", "solarix", "ultraflex", "rapiflex")),
    "Agilent": ("agilent|varian|hewlett", ()),
    "Sciex": ("sciex|applied biosystems", ("qtrap", "tripletof", "zenotof", "qstar")),
    "Shimadzu": ("shimadzu", ()),
    "LECO": ("leco|pegasus", ()),
    "JEOL": ("jeol", ()),
}
_PATTERNS = {
    maker: re.compile(rf"(?<![a-z])(?:{'|'.join([words, *lines])})")
    for maker, (words, lines) in _MAKERS.items()
}
_OF_FORMAT = {"thermo-raw": "Thermo", "wiff": "Sciex"}
_OF_FOLDER = {
    vendors.WATERS: "Waters",
    **dict.fromkeys((vendors.AGILENT, vendors.VARIAN_NMR), "Agilent"),
    **dict.fromkeys((vendors.BRUKER, vendors.BRUKER_NMR, vendors.BRUKER_MALDI), "Bruker"),
}


def makers_named(text: str) -> set[str]:
    return {maker for maker, pattern in _PATTERNS.items() if pattern.search(text.lower())}


def lines_named(text: str) -> set[str]:
    squashed = re.sub("[^a-z]", "", text.lower())
    return {line for maker in makers_named(text) for line in _MAKERS[maker][1] if line in squashed}


def makers_of(files: Iterable[Entry]) -> set[str]:
    """Of one run's files. A vendor's own format is surer than a name that a converter has written."""
    files = list(files)
    folders = vendors.vendor_folders(entry.path for entry in files).values()
    found = {_OF_FOLDER.get(vendor, "") for vendor in folders} | {
        _OF_FORMAT.get(f.facts.format, "") for f in files
    }
    return found - {""} or makers_named(" ".join(entry.facts.instrument or "" for entry in files))
