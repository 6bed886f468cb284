"""One run's scans: finding them, reading their peaks, and their Universal Spectrum Identifiers."""

import re
import threading
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from submissions.core.access import published_version
from submissions.core.refusals import Conflict, NotFound
from submissions.files.models import Blob
from submissions.files.storage.blobs import open_blob, read_blob, scans_of
from submissions.quality.figures import Figures, figures_of
from validators.datafiles.external.read import NotRead
from validators.datafiles.facts import Damage, Facts, Scan
from validators.datafiles.index import ScanLookup, load_scans
from validators.deposit import Entry
from validators.quality.model import Values
from validators.quality.raw_runs import WITH_SCANS, RawRun
from validators.study.files.names import stem

MOST_PEAKS = 20_000
# The standard's stand-in for a collection that is not public yet.
UNPUBLISHED = "USI000000"
_USI = re.compile(r"mzspec:([A-Za-z]+[0-9]+(?:\.[0-9]+)?):(.+):(scan|index):([0-9]{1,9})")
# A scan is found by reading its file up to there, so visitors must not start many at once.
_readers = threading.BoundedSemaphore(2)
_SECONDS_TO_WAIT = 10


class StoredRun:
    def __init__(self, figures: Figures, path: str) -> None:
        # Older figures may name a file that has since been removed.
        if not figures.is_current or path not in figures.parts["runs"]:
            raise NotFound("There is no such run, or the latest change is still being judged.")
        self.figures, self.path, self._parts = figures, path, figures.parts["runs"][path]
        self.reader: str = next(run["reader"] for run in figures.result["runs"] if run["path"] == path)
        self.picture: str | None = self._parts["picture"]

    @cached_property
    def scans(self) -> Sequence[Scan]:
        if self.reader == "folder":
            return load_scans(read_blob(self.picture)) if self.picture else ()
        return scans_of(next(iter(self._parts["files"].values()))) if self.reader in WITH_SCANS else ()

    @cached_property
    def lookup(self) -> ScanLookup:
        return ScanLookup(self.scans)

    @cached_property
    def raw(self) -> RawRun:
        files = self._parts["files"]
        facts = {blob.pk: Facts.from_json(blob.facts) for blob in Blob.objects.filter(pk__in=files.values())}
        return RawRun(
            self.path, self.reader, {name: Entry(name, facts[sha256]) for name, sha256 in files.items()}
        )

    def peaks(self, scan: Scan) -> tuple[Values, Values]:
        """The strongest, in the order of m/z."""
        if not _readers.acquire(timeout=_SECONDS_TO_WAIT):
            raise Conflict("Many scans are being read just now. Try again in a moment.")
        try:
            found = list(self.raw.peaks(open_blob, {scan.position}))
        except (Damage, NotRead) as failure:
            raise Conflict(f"This scan cannot be read. {failure}") from None
        finally:
            _readers.release()
        _, masses, heights = found[0] if found else (0, np.empty(0), np.empty(0))
        kept = np.flatnonzero((heights > 0) & np.isfinite(masses + heights))
        kept = kept[np.argsort(-heights[kept])[:MOST_PEAKS]]
        kept = kept[np.argsort(masses[kept])]
        return masses[kept], heights[kept]

    def usi(self, scan: Scan) -> str:
        version = self.figures.version
        collection = version.versioned_accession if version.published_at else UNPUBLISHED
        index = f"index:{scan.position - 1}" if self.lookup.by_position else f"scan:{scan.number}"
        return f"mzspec:{collection}:{_run_names(self.figures)[self.path]}:{index}"


def _run_names(figures: Figures) -> dict[str, str]:
    """A file's name without its extension, or if that repeats, in full after its folder in brackets."""
    stems = {path: stem(path) for path in figures.parts["runs"]}
    counts = Counter(stems.values())
    names = {}
    for path, short in stems.items():
        folder, _, name = path.rpartition("/")
        names[path] = short if counts[short] == 1 else f"[{folder}]" * bool(folder) + name
    return names


def public_scan(usi: str) -> tuple[StoredRun, Scan]:
    if named := _USI.fullmatch(usi.strip()):
        accession, name, kind, number = named.groups()
        figures = figures_of(published_version(accession.upper()))
        for path, own in _run_names(figures).items():
            if name in (own, path.rpartition("/")[2]):
                run, at = StoredRun(figures, path), int(number)
                for scan in run.scans[at : at + 1] if kind == "index" else run.lookup.find(number):
                    return run, scan
    raise NotFound("No public scan has this USI.")
