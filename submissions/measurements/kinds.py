"""The part of a kind that peak tables and MS_targeted matrices have in common."""

import json
from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from submissions.core.exports import zipped
from submissions.core.kinds import Author, Built, Export, Product, Step, SubmissionKind
from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict
from submissions.core.services.drafts import set_metadata
from submissions.files.deposits import deposit_of
from submissions.files.derived import build_has_failed, read_product
from submissions.quality.building import QUALITY
from validators.deposit import Deposit
from validators.measurements.conversion import About, Conversion
from validators.study.model import Person
from validators.tables.write import write_tsv


def _build_preview(version: Version, _: bytes | None) -> Built:
    assert isinstance(version.kind, MeasurementKind)
    return Built(json.dumps(version.kind.preview_data(deposit_of(version)), separators=(",", ":")).encode())


PREVIEW = Product("preview", 2, _build_preview)


class MeasurementKind(SubmissionKind):
    has_levels = True
    products = (PREVIEW, QUALITY)

    @abstractmethod
    def preview_data(self, deposit: Deposit) -> dict[str, Any]:
        """What the previews need, as JSON, so that no page parses every table. There may be any errors."""

    @abstractmethod
    def preview_of(self, request: HttpRequest, version: Version, data: dict[str, Any]) -> dict[str, Any]: ...

    @abstractmethod
    def to_study(self, version: Version, deposit: Deposit, about: About) -> Conversion: ...

    def copy_methods(self, user: User, source: Version, draft: Version) -> None:
        set_metadata(user, draft, {name: source.metadata.get(name, "") for name in ("instrument", "method")})

    def preview_context(self, request: HttpRequest, version: Version, *, public: bool) -> dict[str, Any]:
        data = stored_preview_data(version)
        shown = self.preview_of(request, version, data or {})
        if data is None and version.tables.exists():
            shown["unbuilt"] = "failed" if build_has_failed(version, PREVIEW) else "queued"
        return {"shown": shown}

    def study_export(self) -> Export:
        def build(version: Version, public: bool) -> Iterable[bytes]:
            study = self.to_study(version, valid_deposit(version), about(version))
            return zipped({path: write_tsv(rows) for path, rows in (study.sheets | study.processed).items()})

        return Export("study", "Study sheets (IDF, SDRF, MAF)", ".study.zip", "application/zip", build)


def conversion_step(version: Version) -> Step:
    return Step(
        "convert", "Convert to a study", reverse("measurements:convert", args=[version.submission_id])
    )


def stored_preview_data(version: Version) -> dict[str, Any] | None:
    content = read_product(version, PREVIEW)
    return None if content is None else dict(json.loads(content))


def require_valid(version: Version) -> None:
    """Whatever is made from the tables would silently lack the cells that have errors."""
    if not version.is_checked:
        raise Conflict("The check of the latest changes has not finished yet. Try again in a moment.")
    if version.error_count:
        raise Conflict("The report has errors. Fix them first, so that no value is lost on the way.")


def valid_deposit(version: Version) -> Deposit:
    require_valid(version)
    return deposit_of(version)


def about(version: Version, submitter: User | None = None) -> About:
    """What the study says of itself. Without a `submitter`, the first author stands in, with no address."""
    names = [author["name"] for author in version.authors]
    position = names.index(submitter.display_name) if submitter and submitter.display_name in names else 0
    people = [_person(author) for author in version.authors]
    email = submitter.email if submitter and submitter.display_name in names else ""
    people[position] = replace(people[position], role="submitter", email=email)
    instrument, method = (version.metadata.get(name, "") for name in ("instrument", "method"))
    return About(version.title, version.description, people, instrument, method)


def _person(author: Author) -> Person:
    return Person(affiliation=author["affiliation"], orcid=author["orcid"], role="author").named(
        author["name"]
    )
