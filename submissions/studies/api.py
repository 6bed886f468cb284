"""The tables that the guided steps propose. All else of a study is edited as tables."""

from typing import Annotated
from uuid import UUID

from django.http import HttpRequest
from ninja import Field, Router, Schema, Status

from submissions.core.http import Changes, Key, refusals
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import Invalid
from submissions.core.text import storable
from submissions.studies import methods, services
from submissions.studies.access import study_for
from submissions.studies.sheets.metabobank import changes_needed
from submissions.studies.sheets.outline import blank_columns
from submissions.studies.sheets.stored import idf_of
from submissions.studies.steps.sample_form import MOST_TYPED_SAMPLES
from validators.study.sdrf import headings as h

router = Router(tags=["Tables"])
ONE = "/submissions/{uuid:submission_id}"


class NewSampleTable(Changes):
    samples: list[Annotated[str, Field(pattern=r"^[^#\s]")]] = Field(
        [], max_length=MOST_TYPED_SAMPLES, description="Their names. By default, one for each uploaded run."
    )
    shared: dict[str, str] = Field(
        {}, description="What holds for every row, by heading, such as `Characteristics[organism]`."
    )


class RowsWritten(Schema):
    rows: int = Field(description="How many were written.")


def _require_known(version: Version, headings: list[str]) -> None:
    idf = idf_of(version)
    if idf.submission_type:
        known = {heading for heading, _ in blank_columns(idf, idf.submission_type)}
        for heading in headings:
            if heading not in known and not heading.startswith(f"{h.CHARACTERISTIC}["):
                raise Invalid(f"The table has no column “{heading[:100]}”.")


@router.post(f"{ONE}/sample-table", response={201: RowsWritten, **refusals(409)})
def start_sample_table(request: HttpRequest, submission_id: UUID, new: NewSampleTable) -> Status[RowsWritten]:
    """Proposes a study's SDRF from its IDF and from what the raw files say."""
    user, version, shared = signed_in(request), study_for(request, submission_id), storable(new.shared)
    _require_known(version, list(shared))
    count = services.start_sdrf(
        user,
        version,
        samples=storable(new.samples),
        shared=methods.waiting_parameters(version) | shared,
        factor_words={},
    )
    return Status(201, RowsWritten(rows=count))


@router.post(f"{ONE}/sample-table/runs", response={200: RowsWritten, **refusals(409)})
def add_runs(request: HttpRequest, submission_id: UUID, table_id: int | None = None) -> RowsWritten:
    """Puts each raw file that no SDRF names into a row: of the SDRF `table_id`, or else of the first."""
    return RowsWritten(
        rows=services.list_runs(signed_in(request), study_for(request, submission_id), table_id)
    )


class NewAssayTable(Changes):
    name: str = Field(max_length=60, description="Such as `negative`, for `negative.sdrf.txt`.")
    submission_type: str = Field(description="Such as `LC-MS` or `NMR`.")


class AssayTableOut(Schema):
    id: int
    path: str


@router.post(f"{ONE}/assay-tables", response={201: AssayTableOut, **refusals(409)})
def add_assay_table(request: HttpRequest, submission_id: UUID, new: NewAssayTable) -> Status[AssayTableOut]:
    """A further SDRF with a row for each sample. The IDF gets its type and the protocols that this needs."""
    version, name = study_for(request, submission_id), storable(new.name)
    stored = services.add_assay_table(
        signed_in(request), version, name=name, submission_type=new.submission_type
    )
    return Status(201, AssayTableOut(id=stored.pk, path=stored.path))


@router.post(f"{ONE}/metabolite-table", response={201: None, **refusals(409)})
def start_metabolite_table(
    request: HttpRequest, submission_id: UUID, table_id: int | None = None
) -> Status[None]:
    """An empty MAF with a column for each assay, which the SDRF `table_id`, or else the first, then names."""
    services.start_maf(signed_in(request), study_for(request, submission_id), table_id)
    return Status(201, None)


class ChangesNeeded(Schema):
    changes: list[str]


@router.get(f"{ONE}/metabobank", response={200: ChangesNeeded, **refusals()})
def list_changes_for_metabobank(request: HttpRequest, submission_id: UUID) -> ChangesNeeded:
    """What the author must change before MetaboBank's validator passes the export `metabobank`."""
    return ChangesNeeded(changes=changes_needed(study_for(request, submission_id)))


class ChosenMethods(Changes):
    method_ids: list[Key] = Field(
        max_length=100, description="Of protocols and instruments of the caller's groups."
    )


@router.post(f"{ONE}/methods", response={204: None, **refusals(409)}, tags=["Groups"])
def use_methods(request: HttpRequest, submission_id: UUID, chosen: ChosenMethods) -> Status[None]:
    """Copies them into a study: a protocol in place of that of its type, an instrument into empty cells."""
    methods.use_methods(signed_in(request), study_for(request, submission_id), chosen.method_ids)
    return Status(204, None)
