"""The ids of spectra: giving them on approval, and finding the public spectrum that one names."""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from typing import NamedTuple

from django.db.models import F, QuerySet

from submissions.core.access import public_versions
from submissions.core.models import Version
from submissions.core.refusals import NotFound
from submissions.core.rows import batches
from submissions.core.text import storable
from submissions.libraries.models import Spectrum

_RECORD = r"(?P<accession>[A-Z]{1,12}[0-9]{1,12})(?:\.(?P<version>[0-9]{1,9}))?"
_ID = re.compile(rf"{_RECORD}-(?P<number>[0-9]{{1,9}})", re.IGNORECASE)
_USI = re.compile(
    rf"mzspec:{_RECORD}:library:accession:(?P=accession)-(?P<number>[0-9]{{1,9}})", re.IGNORECASE
)


class _Entry(NamedTuple):
    pk: int
    number: int | None
    place: int
    peak_list: int
    splash: str
    name: str
    inchikey: str


# An id stays with its peaks. Where several entries have the same peaks, the compound tells them apart.
_LIKENESSES: tuple[Callable[[_Entry], Hashable], ...] = (
    lambda entry: (entry.peak_list, entry.name, entry.inchikey),
    lambda entry: (entry.splash, entry.name),
    lambda entry: (entry.splash, entry.inchikey),
    lambda entry: entry.peak_list,
    lambda entry: entry.splash,
)


def give_numbers(version: Version) -> None:
    """Each spectrum takes the number that it had in an earlier version, or else one never used before."""
    numbered = Spectrum.objects.filter(version__submission=version.submission_id, number__isnull=False)
    # The newest entry of each number, the newest versions first.
    earlier: dict[int, _Entry] = {}
    for entry in _entries(numbered.exclude(version=version).order_by("-version__number", "place")):
        earlier.setdefault(entry.number or 0, entry)
    last = max(earlier, default=0)
    waiting, numbers = _entries(version.spectra.all()), dict[_Entry, int]()
    for likeness in _LIKENESSES:
        free: dict[Hashable, deque[int]] = defaultdict(deque)
        for number, entry in earlier.items():
            free[likeness(entry)].append(number)
        for entry in waiting:
            if alike := free.get(likeness(entry)):
                numbers[entry] = alike.popleft()
                del earlier[numbers[entry]]
        waiting = [entry for entry in waiting if entry not in numbers]
    numbers.update((entry, number) for number, entry in enumerate(waiting, last + 1))
    # Long runs of spectra keep their order, so a few statements number them all.
    by_offset: dict[int, list[int]] = defaultdict(list)
    for entry, number in numbers.items():
        by_offset[number - entry.place].append(entry.pk)
    for offset, pks in by_offset.items():
        for batch in batches(pks):
            Spectrum.objects.filter(pk__in=batch).update(number=F("place") + offset)


def _entries(spectra: QuerySet[Spectrum]) -> list[_Entry]:
    fields = ("pk", "number", "place", "peak_list", "peak_list__splash", "folded_name", "inchikey")
    return [_Entry(*values) for values in spectra.values_list(*fields)]


def is_reference(text: str) -> bool:
    return bool(_ID.fullmatch(text.strip()) or text.strip().lower().startswith("mzspec:"))


def public_spectra() -> QuerySet[Spectrum]:
    """Every public read of a spectrum starts here, or at a version that is known to be public."""
    spectra = Spectrum.objects.filter(version__in=public_versions().values("pk"))
    return spectra.select_related("version__submission", "peak_list", "evidence")


def number_in(reference: str) -> int | None:
    named = _parsed(reference)
    return int(named["number"]) if named else None


def accession_in(reference: str) -> str:
    named = _parsed(reference)
    return named["accession"].upper() if named else ""


def _parsed(reference: str) -> re.Match[str] | None:
    return _ID.fullmatch(reference.strip()) or _USI.fullmatch(reference.strip())


def public_spectrum(reference: str) -> Spectrum:
    """The spectrum with an id or USI, in the version that this names or else the newest that has it."""
    if named := _parsed(reference):
        found = public_spectra().filter(
            version__submission__accession=named["accession"].upper(), number=int(named["number"])
        )
        if named["version"]:
            found = found.filter(version__number=int(named["version"]))
        if spectrum := found.order_by("-version__number").first():
            return spectrum
    raise NotFound("No public spectrum has this id or USI.")


def spectrum_with_key(version: Version, key: str) -> Spectrum:
    spectrum = version.spectra.select_related("peak_list").filter(key=storable(key)).first()
    if spectrum is None:
        raise NotFound("The library has no such spectrum. It may have been removed.")
    return spectrum
