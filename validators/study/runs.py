"""Finds the runs among the uploaded files, and what their names and facts say about them."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from validators.archives.names import is_incidental
from validators.deposit import Deposit, Entry
from validators.study import vocabularies as v
from validators.study.files.names import extension, stem
from validators.study.files.resolution import Resolution
from validators.study.files.stated import stated_parameters, telling_files
from validators.study.files.tree import Tree
from validators.study.run_roles import SAMPLE, roles_in_names
from validators.study.sdrf.sheet import Sdrf

# By name, so that a damaged file gets its row too. A companion such as .wiff.scan has none of its own.
_RAW_EXTENSIONS = {
    *(".mzml", ".mzxml", ".mzdata", ".mz5", ".mzmlb", ".imzml", ".nmrml", ".cdf", ".mgf", ".jdx", ".dx"),
    *(".raw", ".wiff", ".wiff2", ".lcd", ".qgd", ".abf", ".peg", ".jdf"),
}
_POLARITY_WORD = re.compile(r"(?:^|[_.\- ])(?:pos|neg|positive|negative)(?=[_.\- ]|$)", re.IGNORECASE)
_BETWEEN_WORDS = re.compile(r"[_.\- ]+")
MOST_GROUPS = 12


class RawFile(NamedTuple):
    path: str
    """That of a folder ends with a slash."""
    md5: str


class Run(NamedTuple):
    """One row of an SDRF. A vendor's file and its converted copy are one run."""

    name: str
    sample: str
    files: Sequence[RawFile] = ()
    polarity: str = ""
    instrument: str = ""
    acquired: str = ""
    seconds: float = 0
    """The time of its last scan."""
    parameters: Mapping[str, str] = {}
    """The instrument's settings, as the facts name them."""

    @property
    def words(self) -> list[str]:
        return _BETWEEN_WORDS.split(self.sample)


def runs_without_rows(
    deposit: Deposit, sdrfs: Sequence[Sdrf], archives: Iterable[tuple[Entry, set[str]]] = ()
) -> list[Run]:
    """`archives` are the unpacked ones, with their paths. One that holds one sample is its raw file."""
    tree = Tree(deposit.files)
    units = set(Resolution(sdrfs, deposit).unnamed if sdrfs else tree.units)
    sheets = {table.file for table in deposit.tables}
    packed, covered = [], set()
    for archive, paths in archives:
        held = set(map(tree.unit_of, paths))
        is_spare = all(unit in units or is_incidental(unit) for unit in held) and paths.isdisjoint(sheets)
        if is_spare and (run := _run_in(archive)):
            packed.append(run)
            covered |= held
    groups = _by_run(sorted((unit for unit in units - covered if _is_raw(unit, tree)), key=_natural))
    names = _distinct_names([group[0] for group in groups])
    loose = [_run(name, group, tree) for name, group in zip(names, groups, strict=True)]
    return sorted(loose + packed, key=lambda run: _natural(run.files[0].path)) if packed else loose


def _run_in(archive: Entry) -> Run | None:
    """The one run that an archive holds, if so. The archive names it, as members often share a name."""
    inner = Tree({member.path: member for member in archive.members or ()})
    # The top of the archive may itself be an instrument's folder.
    units = [""] if "" in inner.vendor_folders else [unit for unit in inner.units if _is_raw(unit, inner)]
    found = [_run(stem(group[0]), group, inner) for group in _by_run(units)]
    if len({run.sample for run in found}) != 1:
        return None
    name = stem(archive.path).removesuffix(".tar")
    name = stem(name) if extension(name) in (*_RAW_EXTENSIONS, ".d") else name
    polarities = {run.polarity for run in found} - {""}
    run = Run(name, sample_of(name), [RawFile(archive.path, archive.facts.md5)], _polarity(polarities))
    stated = stated_parameters(archive.members or ())
    return run._replace(
        instrument=found[0].instrument,
        acquired=found[0].acquired,
        seconds=found[0].seconds,
        parameters=stated,
    )


def sample_of(name: str) -> str:
    return _POLARITY_WORD.sub("", name).strip("_.- ") or name


def roles_of(runs: Sequence[Run]) -> list[str]:
    return roles_in_names([run.sample for run in runs])


def groupings(runs: Sequence[Run]) -> dict[int, list[str]]:
    """For each word of the samples' names that sorts them into a few groups, the names of those groups."""
    samples = list(
        {
            run.sample: run.words for run, role in zip(runs, roles_of(runs), strict=True) if role == SAMPLE
        }.values()
    )
    found = {}
    for index in range(max(map(len, samples), default=0)):
        counts = Counter(words[index] for words in samples if len(words) > index)
        if 1 < len(counts) <= min(MOST_GROUPS, counts.total() - 1):
            found[index] = list(counts)
    return found


def _is_raw(unit: str, tree: Tree) -> bool:
    if unit in tree.vendor_folders:
        return bool(unit)
    if extension(unit) == ".wiff2" and any(extension(other) == ".wiff" for other in tree.companions(unit)):
        return False
    return extension(unit) in _RAW_EXTENSIONS and not is_incidental(unit)


def _natural(path: str) -> list[tuple[str, int]]:
    """Sorts S2 before S10."""
    return [(text, int(digits or 0)) for text, digits in re.findall(r"([^0-9]*)([0-9]{0,18})", path.lower())]


def _by_run(units: Iterable[str]) -> list[list[str]]:
    """Files of one name are one run, unless two of them have the same format: then their folder decides."""
    by_stem = defaultdict(list)
    for unit in units:
        by_stem[stem(unit)].append(unit)
    groups: dict[tuple[str, str], list[str]] = defaultdict(list)
    for name, alike in by_stem.items():
        is_one = len(set(map(extension, alike))) == len(alike)
        for unit in alike:
            groups["" if is_one else unit.rpartition("/")[0], name].append(unit)
    ordered = (sorted(group, key=lambda unit: extension(unit).startswith(".mz")) for group in groups.values())
    return sorted(ordered, key=lambda group: _natural(group[0]))


def _distinct_names(units: Sequence[str]) -> list[str]:
    """Each file's name, behind as many of its folders as it takes to tell it from the others."""
    parts = [[*unit.split("/")[:-1], stem(unit)] for unit in units]
    # Bruker numbers the experiments in a sample's folder, and the number alone says nothing.
    depths = [
        2 if path[-1].isdecimal() and not extension(unit) else 1
        for path, unit in zip(parts, units, strict=True)
    ]
    while True:
        names = ["_".join(path[-depth:]) for path, depth in zip(parts, depths, strict=True)]
        counts = Counter(names)
        deeper = [at for at, name in enumerate(names) if counts[name] > 1 and depths[at] < len(parts[at])]
        if not deeper:
            return names
        for at in deeper:
            depths[at] += 1


def _run(name: str, units: Sequence[str], tree: Tree) -> Run:
    contents = [entry for unit in units for entry in tree.contents(unit)]
    facts = [entry.facts for entry in telling_files(contents)]
    files = [RawFile(u, tree.files[u].facts.md5) if u in tree.files else RawFile(f"{u}/", "") for u in units]
    return Run(
        name,
        sample_of(name),
        files,
        _polarity({polarity for found in facts for polarity in found.polarities}),
        next((found.instrument for found in facts if found.instrument), ""),
        min((found.acquired for found in facts if found.acquired), default=""),
        max((found.time_range[1] for found in facts if found.time_range), default=0),
        stated_parameters(contents),
    )


def _polarity(measured: Collection[str]) -> str:
    return v.ALTERNATING if len(measured) > 1 else next(iter(measured), "")
