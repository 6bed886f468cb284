"""Matches the names that tables, sheets and files have for one run."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

_DECORATION = re.compile(
    r"^(?:norm\. )?area: ?|[ ._]+peak[ ._](?:area|height)$| (?:area|height|intensity)$|[ .]\(?F\d+[).]$",
    re.IGNORECASE,
)
_EXTENSIONS = re.compile(
    r"(?<=.)(?:\.(?:mzml|mzxml|mzdata|mz5|mzmlb|imzml|nmrml|cdf|netcdf|mgf|jdx|raw|d|wiff2?|scan|lcd|qgd|abf|ibf"
    r"|peg|jdf|chrom|zip|tar|gz))+$",
    re.IGNORECASE,
)
_PUNCTUATION = re.compile(r"[\W_]+")
# R puts an X before a name that starts with a digit or a sign.
_R_PREFIX = re.compile(r"^x(?=[\d.])")
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_MOST_PAIRS_COMPARED = 4_000_000
_MOST_CANDIDATES = 8
_SIMILAR_FROM = 88


class Matches(NamedTuple):
    sure: dict[int, int]
    """The place among the others, for each name that has one."""
    unsure: dict[int, list[int]]


def path_of(name: str) -> str:
    """Without the extensions, and what programs add to a heading."""
    return _EXTENSIONS.sub("", _bare(name)) or name


def file_name(name: str) -> str:
    """Without the folders, which are those of the lab's computer."""
    return _bare(name).rpartition("/")[2]


def _bare(name: str) -> str:
    return _DECORATION.sub("", _DECORATION.sub("", name.strip())).replace("\\", "/").rstrip("/")


def run_name(name: str) -> str:
    """A slash is part of a name such as `WT/1`, unless that ends like a file's."""
    path = path_of(name)
    is_path = has_raw_extension(name) or "\\" in name or name.startswith("/")
    return (path.rpartition("/")[2] if is_path else path) or name


def has_raw_extension(name: str) -> bool:
    return bool(_EXTENSIONS.search(_bare(name)))


def mangled(name: str) -> str:
    return _R_PREFIX.sub("", _PUNCTUATION.sub(".", name.casefold())).strip(".")


def _in_folder(name: str) -> str:
    return "/".join(path_of(name).casefold().split("/")[-2:])


# From the strictest to the loosest. No way drops a separator or a zero: S1_1, S11 and S011 are three runs.
_WAYS: tuple[Callable[[str], str], ...] = (
    str,
    path_of,
    _in_folder,
    run_name,
    lambda name: run_name(name).casefold(),
    lambda name: mangled(run_name(name)),
)


def match_names(
    names: Sequence[str],
    others: Sequence[Sequence[str]],
    *,
    fits: Callable[[int], bool] = lambda _: True,
    suggest: bool = True,
) -> Matches:
    """Each of the others may have several names. Where two of them are alike, `fits` may tell them apart."""
    sure: dict[int, int] = {}
    unsure: dict[int, list[int]] = {}
    for way in _WAYS:
        left = [at for at, name in enumerate(names) if at not in sure and name]
        taken = set(sure.values())
        places: dict[str, dict[int, None]] = defaultdict(dict)
        for place, aliases in enumerate(others if left else ()):
            for alias in filter(None, () if place in taken else aliases):
                places[way(alias)][place] = None
        keys = {at: way(names[at]) for at in left}
        rivals = Counter(keys.values())
        for at, key in keys.items():
            found = [place for place in places.get(key, ()) if key and place not in taken]
            found = list(filter(fits, found)) or found
            if len(found) == 1 and rivals[key] == 1 and at not in unsure:
                sure[at] = found[0]
                taken.add(found[0])
            elif found:
                unsure.setdefault(at, found)
    taken = set(sure.values())
    unsure = {at: free for at, found in unsure.items() if (free := [p for p in found if p not in taken])}
    if suggest:
        left = [at for at, name in enumerate(names) if name and at not in sure and at not in unsure]
        spare = [place for place in range(len(others)) if place not in taken]
        unsure |= _similar({at: names[at] for at in left}, {place: others[place] for place in spare}, fits)
    return Matches(sure, dict(sorted(unsure.items())))


def _tokens(name: str) -> str:
    return " ".join(
        ["", *(token.lstrip("0") or "0" for token in _TOKEN.findall(mangled(run_name(name)))), ""]
    )


def _similar(
    names: dict[int, str], others: dict[int, Sequence[str]], fits: Callable[[int], bool]
) -> dict[int, list[int]]:
    """Names that differ in zeros and separators, or of which one holds the other, or that look mistyped."""
    from rapidfuzz.fuzz import ratio

    if len(names) * len(others) > _MOST_PAIRS_COMPARED:
        return {}
    theirs = [(place, _tokens(alias)) for place, aliases in others.items() for alias in aliases if alias]
    tests: tuple[Callable[[str, str], bool], ...] = (
        lambda a, b: a == b,
        lambda a, b: a in b or b in a,
        lambda a, b: ratio(a, b) >= _SIMILAR_FROM and re.findall(r"\d+", a) == re.findall(r"\d+", b),
    )
    similar = {}
    for at, name in names.items():
        own = _tokens(name)
        for test in tests if own.strip() else ():
            found = list(
                dict.fromkeys(place for place, other in theirs if other.strip() and test(own, other))
            )
            if found:
                similar[at] = (list(filter(fits, found)) or found)[:_MOST_CANDIDATES]
                break
    return similar
