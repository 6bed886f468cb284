"""Turns the stored uploads of a version back into what the engine's intake yielded."""

from typing import Any

from submissions.core.models import Version
from submissions.files.models import Member, Upload
from submissions.files.storage.blobs import is_stale
from validators.datafiles.facts import Facts
from validators.intake import model
from validators.intake.read import unread

_OF_BLOB = ("facts", "inspector_version", "archive_format")


class StaleFacts(Exception):
    """Some facts are an older inspector's, and must be gathered again first."""


def uploads_for_engine(version: Version) -> list[model.Upload]:
    settled = version.uploads.filter(status__in=[Upload.Status.READY, Upload.Status.STALLED])
    uploads = list(settled.select_related("blob").order_by("order", "pk"))
    roots = {upload.pk: _root(upload) for upload in uploads}
    _attach_members(version, roots)
    return [
        model.Upload(str(upload.key), roots[upload.pk], frozenset(upload.removed), upload.renamed)
        for upload in uploads
    ]


def _root(upload: Upload) -> model.Node:
    blob, path = upload.blob, upload.name
    if "" in upload.renamed:
        # The folder that a sheet was moved into must not be taken for one that wraps the submission.
        path = upload.original_folder + path.rpartition("/")[2]
    if blob is None:
        return unread(path, upload.size, model.Problem(*upload.problems[0]))
    if upload.typed_role:
        facts = Facts("text", blob.size, blob.md5, blob.sha256, sheets=[[None, upload.typed_role]])
        return model.Node(path, facts)
    return _node(path, upload.is_archive, upload.problems, *(getattr(blob, name) for name in _OF_BLOB))


def _attach_members(version: Version, roots: dict[int, model.Node]) -> None:
    archives = {(upload_id, 0): root for upload_id, root in roots.items()}
    members = Member.objects.filter(upload__version=version).order_by("upload", "number")
    fields = ("path", "is_archive", "problems", *(f"blob__{name}" for name in _OF_BLOB))
    rows = members.values_list("upload", "number", "parent_number", *fields)
    for upload_id, number, parent, *described in rows.iterator():
        # An upload that became ready since the first query is left to the check that it brings.
        archive = archives.get((upload_id, parent))
        if archive is None or archive.members is None:
            continue
        node = _node(*described)
        archive.members.append(node)
        if node.members is not None:
            archives[upload_id, number] = node


def _node(
    path: str, is_archive: bool, problems: Any, stored: Any, inspector_version: int, archive_format: str
) -> model.Node:
    facts = Facts.from_json(stored)
    # Apart from an archive, only a file on which inspection crashed has problems.
    if is_archive or problems:
        facts = Facts(archive_format or facts.format, facts.size, facts.md5, facts.sha256)
    elif is_stale(facts.format, inspector_version):
        raise StaleFacts
    return model.Node(
        path, facts, [] if is_archive else None, [model.Problem(*problem) for problem in problems]
    )
