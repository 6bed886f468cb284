"""The folders and pairs of files that instruments write, and the parts that each must have."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from validators.deposit import Entry

WATERS, AGILENT, BRUKER, BRUKER_NMR, VARIAN_NMR = "Waters", "Agilent", "Bruker", "Bruker NMR", "Varian NMR"
AGILENT_OR_BRUKER, BRUKER_MALDI = "Agilent or Bruker", "Bruker MALDI"

_WATERS_PART = re.compile(r"_(?:func\d+\.\w+|chro\d+\.dat|header\.txt|functns\.inf|extern\.inf)")
_WATERS_FUNCTION = re.compile(r"(_func\d+)\.(?:dat|idx)")
_METHOD = "method/"
_CHEMSTATION_DATA = (".ms", ".ch", ".uv")
_BRUKER_DATA = ("analysis.baf", "analysis.tdf", "analysis.tsf", "analysis.yep", "fid", "ser")
_BRUKER_NMR_PARTS = frozenset({"acqus", "acqu", "fid", "ser"})
# As flexControl names the folder of a spectrum, or that of the spot above it.
_MALDI_SPOT = re.compile(
    r"(?:^|/)(?:\d+S(?:Lin|Ref)\w*|[^/]*\.LIFT[^/]*|\d+_[A-Z]+\d+/\d+/[^/]+)$", re.IGNORECASE
)


class Gap(NamedTuple):
    """What a run lacks. `certain` is false where some runs do without it."""

    path: str
    vendor: str
    missing: list[str]
    certain: bool = True


def vendor_folders(files: Iterable[str]) -> dict[str, str]:
    """The vendor of each folder that is one run, given the paths of all files. The top folder is ''."""
    return {folder: vendor for folder, (vendor, _) in _runs(files).items()}


def folder_of(path: str, folders: Mapping[str, object]) -> str | None:
    """The innermost of these folders that holds the path."""
    while path:
        path = path.rpartition("/")[0]
        if path in folders:
            return path
    return None


def gaps(files: Mapping[str, Entry]) -> Iterator[Gap]:
    """One gap for each run that lacks parts. A part that is needed but empty counts as missing."""
    for folder, (vendor, parts) in _runs(files).items():
        filled = {part for part, path in parts.items() if files[path].facts.size}
        if missing := list(_missing(vendor, filled, set(parts))):
            yield Gap(folder, vendor, missing)
    lowered = {path.lower() for path in files}
    for path, entry in files.items():
        name = path.lower()
        for suffix, partners, vendor, certain in _PAIRS:
            stem = name.removesuffix(suffix)
            if stem != name and not any(stem + partner in lowered for partner in partners):
                yield Gap(path, vendor, [entry.name[: -len(suffix)] + _spelled(partners[0])], certain)


def short_parts(files: Mapping[str, Entry]) -> Iterator[tuple[Entry, int, Entry]]:
    """Each part that is shorter than another part says, with the length that it needs and that other part."""
    lowered = {path.lower(): entry for path, entry in files.items()}
    for path, entry in lowered.items():
        if path.endswith(".idx") and _WATERS_FUNCTION.fullmatch(entry.name.lower()):
            other, needed = path.removesuffix("idx") + "dat", entry.facts.details.get("indexed_bytes", 0)
        elif entry.name.lower() == "acqus":
            other, needed = path.removesuffix("acqus") + "fid", entry.facts.details.get("fid_bytes", 0)
        else:
            continue
        if (part := lowered.get(other)) and 0 < part.facts.size < needed:
            yield part, needed, entry


# Early Analyst versions and many MRM runs keep everything in the .wiff file.
_PAIRS = (
    (".wiff", (".wiff.scan",), "Sciex", False),
    (".wiff2", (".wiff.scan",), "Sciex", False),
    (".wiff.scan", (".wiff", ".wiff2"), "Sciex", True),
    (".imzml", (".ibd",), "imaging", True),
    (".ibd", (".imzml",), "imaging", True),
)


def _spelled(suffix: str) -> str:
    return suffix.replace("imzml", "imzML")


def _runs(files: Iterable[str]) -> dict[str, tuple[str, dict[str, str]]]:
    """For each run its vendor, and the paths of its parts by their lower-case names."""
    contents: dict[str, dict[str, str]] = {}
    for path in files:
        folder, _, name = path.rpartition("/")
        contents.setdefault(folder, {})[name.lower()] = path
        parent, _, inner = folder.rpartition("/")
        if inner.lower() == "acqdata":
            contents.setdefault(parent, {})[f"acqdata/{name.lower()}"] = path
        elif inner.lower().endswith(".m") and parent.lower().endswith(".d"):
            contents.setdefault(parent, {})[_METHOD] = path
    runs = {
        folder: (vendor, parts) for folder, parts in contents.items() if (vendor := _vendor(folder, parts))
    }
    # The method and calibration folders inside a run can look like runs themselves.
    outer = {folder: run for folder, run in runs.items() if folder}
    return {folder: run for folder, run in runs.items() if folder_of(folder, outer) is None}


def _vendor(folder: str, parts: Mapping[str, str]) -> str | None:
    dot_d = folder.lower().endswith(".d")
    if any(_WATERS_PART.fullmatch(part) for part in parts):
        return WATERS
    if any(part.startswith("acqdata/") for part in parts):
        return AGILENT
    if any(part.startswith(_BRUKER_DATA[:4]) for part in parts) or (
        dot_d and not {"fid", "ser"}.isdisjoint(parts)
    ):
        return BRUKER
    if dot_d and any(part.endswith((*_CHEMSTATION_DATA, "acqmeth.txt", "pre_post.ini")) for part in parts):
        return AGILENT
    if _METHOD in parts:
        return AGILENT_OR_BRUKER
    if "procpar" in parts or (folder.lower().endswith(".fid") and "fid" in parts):
        return VARIAN_NMR
    if _BRUKER_NMR_PARTS.isdisjoint(parts):
        return None
    return BRUKER_MALDI if "sptype" in parts or _MALDI_SPOT.search(folder) else BRUKER_NMR


def _missing(vendor: str, filled: set[str], listed: set[str]) -> Iterator[str]:
    def lacking(*needs: str) -> Iterator[str]:
        return (need for need in needs if filled.isdisjoint(need.lower().split(" or ")))

    if vendor == WATERS:
        yield from lacking("_HEADER.TXT")
        functions = sorted({match[1] for part in listed if (match := _WATERS_FUNCTION.fullmatch(part))})
        if functions or not any(part.startswith("_chro") for part in listed):
            yield from lacking("_FUNCTNS.INF")
            # A function that recorded nothing has empty files.
            names = (f"{name}.{end}" for name in functions or ["_func001"] for end in ("dat", "idx"))
            yield from (name.upper() for name in names if name not in listed)
            empty = [name for name in functions if f"{name}.dat" in listed - filled]
            lost = empty if empty == functions else [name for name in empty if f"{name}.idx" in filled]
            yield from (f"{name}.dat".upper() for name in lost)
    elif vendor == AGILENT:
        if any(part.startswith("acqdata/ms") and part.endswith((".bin", ".xsd")) for part in listed):
            yield from lacking("AcqData/MSScan.bin", "AcqData/MSPeak.bin or AcqData/MSProfile.bin")
        elif not any(part.endswith((*_CHEMSTATION_DATA, ".cg", ".sp", ".bin")) for part in filled):
            yield "AcqData/MSScan.bin or DATA.MS"
    elif vendor == BRUKER:
        for database in ("analysis.tdf", "analysis.tsf"):
            if any(part.startswith(database) for part in listed):
                yield from lacking(database, database + "_bin")
                return
        if filled.isdisjoint(_BRUKER_DATA):
            yield (
                "analysis.baf" if listed.isdisjoint(_BRUKER_DATA) else min(listed.intersection(_BRUKER_DATA))
            )
    elif vendor == AGILENT_OR_BRUKER:
        yield "the measurement itself (AcqData, DATA.MS, analysis.baf or analysis.tdf)"
    elif vendor == BRUKER_MALDI:
        yield from lacking("acqu or acqus", "fid")
    elif vendor == VARIAN_NMR:
        yield from lacking("procpar", "fid")
    else:
        yield from lacking("acqus", "fid or ser")
