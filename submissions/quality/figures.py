"""Reads the stored figures of a version."""

import json
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from submissions.core.jobs.queue import report_is_pending
from submissions.core.models import Version
from submissions.core.refusals import NotFound
from submissions.files.derived import build_has_failed
from submissions.files.models import Blob, DerivedData
from submissions.files.storage.blobs import blob_pieces, read_blob
from submissions.quality.building import FEATURES_IN_A_PART, QUALITY, READ_RUNS
from validators.quality.extraction import POINTS
from validators.quality.numbers import Array
from validators.quality.reading import TRACE_BYTES

WORKING, FAILED, READY = "working", "failed", "ready"
Json = dict[str, Any]


class Feature(NamedTuple):
    number: int
    name: str
    mz: float | None
    minutes: float | None
    qc_rsd: float | None
    missing: float
    target: int


@dataclass
class Figures:
    version: Version
    status: str
    is_current: bool
    """Otherwise they are from before the latest change, or there are none yet."""
    result: Json
    parts: Json

    @property
    def findings(self) -> list[Json]:
        """Each with the authors' `explanation`, or None."""
        given = {finding_key(vars(one)): one.text for one in self.version.explanations.all()}
        return [one | {"explanation": given.get(finding_key(one))} for one in self.result["findings"]]

    def table(self, number: int) -> Json:
        return dict(item_at(self.result["tables"], number))

    def features(self, table: int) -> list[Feature]:
        return _features(item_at(self.parts["tables"], table)["features"])

    def levels(self, table: int, feature: Feature) -> Array:
        part, row = divmod(feature.number - 1, FEATURES_IN_A_PART)
        size = 4 * self.table(table)["assays"]
        blob = item_at(self.parts["tables"], table)["levels"][part]
        return np.frombuffer(b"".join(blob_pieces(blob, row * size, size)), "<f4")

    def traced(self, table: int) -> list[tuple[int, str, int]]:
        """The place of each assay that has ion chromatograms, with their blob and its size."""
        traces = item_at(self.parts["tables"], table)["traces"]
        sizes = dict(Blob.objects.filter(pk__in=[blob for _, blob in traces[:900]]).values_list("pk", "size"))
        return [(at, blob, sizes[blob]) for at, blob in traces if sizes.get(blob)]


def finding_key(finding: Json) -> tuple[str, ...]:
    return tuple(finding[name] or "" for name in ("rule", "file", "column", "value"))


def item_at(items: list[Any], number: int) -> Any:
    if not 1 <= number <= len(items):
        raise NotFound
    return items[number - 1]


def read_trace(blob: str, size: int, target: int, tolerance: int) -> tuple[Array, Array]:
    """Seconds from the feature's time, and the intensity at each."""
    (half,) = np.frombuffer(b"".join(blob_pieces(blob, size - 4, 4)), np.float32)
    data = b"".join(blob_pieces(blob, target * TRACE_BYTES, TRACE_BYTES))
    heights = np.frombuffer(data, np.float32).reshape(2, POINTS)[tolerance]
    return ((np.arange(POINTS) + 0.5) * 2 / POINTS - 1) * half, heights


def figures_of(version: Version) -> Figures:
    if not version.kind.has_levels:
        raise NotFound("This kind of submission has no levels to judge.")
    rows = DerivedData.objects.filter(version=version, name=QUALITY.name, algorithm=QUALITY.algorithm)
    sha256, is_current = rows.values_list("content", "is_current").first() or (None, False)
    is_current = is_current and not report_is_pending(version)
    nothing: Json = {"counts": {}, "findings": [], "omitted": {}, "tables": [], "runs": []}
    stored = stored_json(sha256) if sha256 else {"result": nothing, "parts": {"tables": [], "runs": {}}}
    if is_current and stored["is_complete"]:
        status = READY
    elif build_has_failed(version, QUALITY) or version.jobs.filter(task=READ_RUNS.name, failed=True).exists():
        status = FAILED
    else:
        status = WORKING
    return Figures(version, status, is_current, stored["result"], stored["parts"])


@lru_cache(maxsize=8)
def stored_json(sha256: str) -> Any:
    return json.loads(read_blob(sha256) or "[]")


@lru_cache(maxsize=2)
def _features(sha256: str) -> list[Feature]:
    return [Feature(number, *row) for number, row in enumerate(json.loads(read_blob(sha256)), 1)]
