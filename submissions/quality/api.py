from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from ninja import Field, Router, Schema, Status

from submissions.core.access import published_version, version_for
from submissions.core.http import binary, refusals
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.quality import services
from submissions.quality.export import mzqc_response
from submissions.quality.figures import WORKING, figures_of
from submissions.quality.models import Summary
from submissions.quality.scans import public_scan

router = Router(tags=["Quality"])
PRIVATE, PUBLIC = "/submissions/{uuid:submission_id}/quality", "/public/{accession}/quality"


class QualityOut(Schema):
    status: str = Field(
        description="`working`, `ready` or `failed`. Until `ready`, the figures may be partial or old."
    )
    runs_read: int
    runs_to_read: int
    counts: dict[str, int]
    findings: list[dict[str, Any]] = Field(
        description="As in the report, each with the authors' `explanation`."
    )
    omitted: dict[str, int]
    tables: list[dict[str, Any]]
    runs: list[dict[str, Any]]


class ExplanationIn(Schema):
    rule: str
    file: str | None = None
    column: str | None = None
    value: str | None = None
    text: str = Field(description="It becomes public. Empty text removes it.")


class QualityFixIn(Schema):
    revision: int
    rule: str


class QualityFixOut(Schema):
    changed: int


class RawScanOut(Schema):
    usi: str
    file: str
    ms_level: int
    seconds: float | None
    precursor_mz: float | None
    mzs: list[float]
    intensities: list[float]


def _answer(version: Version) -> Status[dict[str, Any]]:
    figures, summary = figures_of(version), Summary.objects.filter(version=version).first() or Summary()
    progress = {
        "status": figures.status,
        "runs_read": summary.runs_read,
        "runs_to_read": summary.runs_to_read,
    }
    return Status(
        202 if figures.status == WORKING else 200, figures.result | progress | {"findings": figures.findings}
    )


@router.get(f"{PRIVATE}/findings", response={200: QualityOut, 202: QualityOut, **refusals()})
def get_quality_findings(request: HttpRequest, submission_id: UUID) -> Status[dict[str, Any]]:
    """The JSON of `metaboport quality`. 202 while work is owed."""
    return _answer(version_for(request, submission_id))


@router.get(f"{PRIVATE}/mzqc", response=refusals(409), openapi_extra=binary(200))
def get_mzqc(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    return mzqc_response(figures_of(version_for(request, submission_id)))


@router.put(f"{PRIVATE}/explanations", response={204: None, **refusals(409)})
def explain_finding(request: HttpRequest, submission_id: UUID, given: ExplanationIn) -> Status[None]:
    """Name the finding by its `rule`, `file`, `column` and `value`."""
    key = {name: getattr(given, name) or "" for name in ("rule", "file", "column", "value")}
    services.explain(signed_in(request), version_for(request, submission_id), words=given.text, **key)
    return Status(204, None)


@router.post(f"{PRIVATE}/fixes", response={200: QualityFixOut, **refusals(409)})
def apply_quality_fixes(request: HttpRequest, submission_id: UUID, given: QualityFixIn) -> QualityFixOut:
    """Renames the swapped columns, or converts the times to minutes."""
    version = version_for(request, submission_id)
    return QualityFixOut(
        changed=services.fix(signed_in(request), version, revision=given.revision, rule=given.rule)
    )


@router.get(f"{PUBLIC}/findings", response={200: QualityOut, 202: QualityOut, **refusals()}, auth=None)
def get_public_quality_findings(request: HttpRequest, accession: str) -> Status[dict[str, Any]]:
    return _answer(published_version(accession))


@router.get(f"{PUBLIC}/mzqc", response=refusals(409), openapi_extra=binary(200), auth=None)
def get_public_mzqc(request: HttpRequest, accession: str) -> HttpResponse:
    return mzqc_response(figures_of(published_version(accession)))


@router.get("/scan", response={200: RawScanOut, **refusals(409)}, auth=None)
def get_scan(request: HttpRequest, usi: str) -> RawScanOut:
    """A scan of a public raw file, with its strongest 20,000 peaks."""
    run, scan = public_scan(usi)
    masses, heights = run.peaks(scan)
    facts = {name: getattr(scan, name) for name in ("ms_level", "seconds", "precursor_mz")}
    return RawScanOut(
        usi=run.usi(scan), file=run.path, mzs=masses.tolist(), intensities=heights.tolist(), **facts
    )
