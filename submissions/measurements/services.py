"""Describing peak tables or matrices, and converting them to a draft study."""

from collections.abc import Mapping

from django.db import transaction

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Forbidden
from submissions.core.services import drafts
from submissions.core.services.changes import editing, insider, record
from submissions.core.stale_edits import fingerprint, require_unchanged
from submissions.files.models import Blob
from submissions.files.storage.blobs import save_blob
from submissions.files.tables import create_table
from submissions.files.uploads.receiving import attach_blobs
from submissions.measurements.kinds import MeasurementKind, about, valid_deposit
from submissions.measurements.models import ConvertedStudy
from validators.tables.write import write_tsv


def set_fields(user: User, version: Version, fields: Mapping[str, str], *, seen: int) -> None:
    """Change fields of the metadata. `seen` is the fingerprint of the values that the user started from."""
    with editing(user, version):
        stored = {name: version.metadata.get(name, "") for name in fields}
        if stored != fields:
            theirs = "; ".join(filter(None, stored.values()))[:300]
            advice = f"Somebody else has saved “{theirs}”. Save again to replace it."
            require_unchanged(seen, fingerprint(stored), "This has", advice)
        drafts.set_metadata(user, version, {**version.metadata, **fields})


def convert_to_study(user: User, version: Version) -> Version:
    """A new draft of the user's. The source stays as it is, and its raw files are shared, not copied."""
    kind = version.kind
    who = insider(user, version)
    if not who.is_author:
        raise Forbidden("Only the owner and the co-authors can convert a submission.")
    if not isinstance(kind, MeasurementKind):
        raise Conflict("Only peak tables and MS_targeted matrices can be converted to a study.")
    study = kind.to_study(version, valid_deposit(version), about(version, submitter=user))
    files = {path: save_blob(write_tsv(rows)) for path, rows in study.processed.items()}
    files |= {path: Blob.objects.get(pk=entry.facts.sha256) for path, entry in study.raw_files.items()}
    with transaction.atomic():
        draft = drafts.create_submission(
            user,
            kind="study",
            title=version.title,
            group_id=version.submission.group_id if who.is_member else None,
        )
        drafts.update_details(
            user, draft, description=version.description, authors=version.authors, licence=version.licence
        )
        for path, rows in study.sheets.items():
            create_table(user, draft, path=path, role=path.split(".")[-2], rows=rows)
        attach_blobs(user, draft, files)
        ConvertedStudy.objects.create(study=draft.submission, source=version.submission)
        record(draft, user, "convert", f"converted it from “{version.title}”")
        record(version, user, "convert", "converted it to a draft study")
    return draft
