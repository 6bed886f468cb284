"""Turns the stored uploads of a version back into what the engine's intake yielded."""

from typing import Any

from submissions.core.models import Version
from submissions.files.models import Member, Upload
from validators.datafiles.facts import INSPECTOR_VERSION, Facts
from validators.intake import model
from validators.intake.read import unread


class StaleFacts(Exception):
    """Some facts are an older inspector's, and must be gathered again first."""


def uploads_for_engine(version: Version) -> list[model.Upload]:
    settled = version.uploads.filter(status__in=[Upload.Status.READY, Upload.Status.STALLED])
    uploads = list(settled.select_related("blob").order_by("order"))
    roots = {upload.pk: _root(upload) for upload in uploads}
    _attach_members(version, roots)
    return [
        model.Upload(str(upload.key), roots[upload.pk], frozenset(upload.removed), upload.renamed)
        for upload in uploads
    ]


def _root(upload: Upload) -> model.Node:
    blob = upload.blob
    if blob is None:
        return unread(upload.name, upload.size, model.Problem(*upload.problems[0]))
    if upload.typed_role:
        facts = Facts("text", blob.size, blob.md5, blob.sha256, sheets=[[None, upload.typed_role]])
        return model.Node(upload.name, facts)
    return _node(upload.name, blob.facts, blob.inspector_version, upload.is_archive, upload.problems)


def _attach_members(version: Version, roots: dict[int, model.Node]) -> None:
    archives = {(upload_id, 0): root for upload_id, root in roots.items()}
    members = Member.objects.filter(upload__version=version).order_by("upload", "number")
    fields = ("path", "blob__facts", "blob__inspector_version", "is_archive", "problems")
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


def _node(path: str, facts: Any, inspector_version: int, is_archive: bool, problems: Any) -> model.Node:
    if inspector_version < INSPECTOR_VERSION:
        raise StaleFacts
    found = [model.Problem(*problem) for problem in problems]
    return model.Node(path, Facts.from_json(facts), [] if is_archive else None, found)
