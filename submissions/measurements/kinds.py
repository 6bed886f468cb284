"""The part of a kind that peak tables and MS_targeted matrices have in common."""

import json
from abc import abstractmethod
from collections.abc import Callable, Iterable
from typing import Any

from django.urls import reverse

from submissions.core.exports import zipped
from submissions.core.kinds import Author, Export, Step, SubmissionKind
from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict
from submissions.files.deposits import deposit_of
from submissions.files.storage.blobs import read_blob, save_blob
from submissions.measurements.models import Digest
from validators.deposit import Deposit
from validators.measurements.conversion import About, Person, Study
from validators.report import Report
from validators.tables.write import write_tsv


class MeasurementKind(SubmissionKind):
    @abstractmethod
    def digest(self, deposit: Deposit) -> dict[str, Any]:
        """What the previews need, as JSON. The deposit may have any errors."""

    @abstractmethod
    def to_study(self, version: Version, deposit: Deposit, about: About) -> Study: ...

    def derive(self, version: Version, deposit: Deposit, report: Report) -> Callable[[], None]:
        blob = save_blob(json.dumps(self.digest(deposit), separators=(",", ":")).encode())

        def store() -> None:
            Digest.objects.update_or_create(version=version, defaults={"content": blob})

        return store

    def study_export(self) -> Export:
        def build(version: Version, public: bool) -> Iterable[bytes]:
            study = self.to_study(version, valid_deposit(version), about(version))
            return zipped({path: write_tsv(rows) for path, rows in (study.sheets | study.processed).items()})

        return Export("study", "Study sheets (IDF, SDRF, MAF)", ".study.zip", "application/zip", build)


def conversion_step(version: Version) -> Step:
    return Step(
        "convert", "Convert to a study", reverse("measurements:convert", args=[version.submission_id])
    )


def digest_of(version: Version) -> dict[str, Any]:
    """Empty before the first check."""
    sha256 = Digest.objects.filter(version=version).values_list("content", flat=True).first()
    return dict(json.loads(read_blob(sha256))) if sha256 else {}


def require_valid(version: Version) -> None:
    """Whatever is made from the tables would silently lack the cells that have errors."""
    if not version.is_checked:
        raise Conflict("The check of the latest changes has not finished yet. Try again in a moment.")
    if version.error_count:
        raise Conflict("The report has errors. Mend them first, so that no value is lost on the way.")


def valid_deposit(version: Version) -> Deposit:
    require_valid(version)
    return deposit_of(version)


def about(version: Version, submitter: User | None = None) -> About:
    """Without a `submitter` the result has no address, and the first author stands for the submitter."""
    names = [author["name"] for author in version.authors]
    position = names.index(submitter.display_name) if submitter and submitter.display_name in names else 0
    people = [_person(author) for author in version.authors]
    email = submitter.email if submitter and submitter.display_name in names else ""
    people[position] = people[position]._replace(role="submitter", email=email)
    instrument, method = (version.metadata.get(name, "") for name in ("instrument", "method"))
    return About(version.title, version.description, people, instrument, method)


def _person(author: Author) -> Person:
    last, comma, first = author["name"].partition(",")
    if not comma:
        first, _, last = author["name"].rpartition(" ")
    return Person(first.strip(), last.strip(), author["affiliation"], orcid=author["orcid"], role="author")
