"""The archives that are unpacked in a version's tree, each as the file that it is once a sheet names it."""

from collections import defaultdict

from submissions.core.models import Version
from submissions.files.models import Member
from submissions.files.work.manifests import StaleFacts, uploads_for_engine
from validators.datafiles.facts import Facts
from validators.deposit import Entry, Origin
from validators.intake.candidates import member_key
from validators.intake.model import Node


def unpacked_archives(version: Version) -> list[tuple[Entry, set[str]]]:
    """Each with the paths that its members have in the tree. One that holds other archives is left out."""
    try:
        uploads = uploads_for_engine(version)
    except StaleFacts:
        return []
    paths = {
        Origin(*origin): path
        for path, origins in version.files.values_list("path", "origins")
        for origin in origins
    }
    found = []

    def visit(upload: str, key: str, archive: Node) -> None:
        folders: dict[str, set[str]] = defaultdict(set)
        for member in archive.members or ():
            inner = member_key(key, member.path)
            if member.members is not None:
                visit(upload, inner, member)
            elif (path := paths.get(Origin(upload, inner))) and path.endswith(member.path):
                folders[path.removesuffix(member.path)].add(path)
        for folder, held in folders.items():
            # With a member removed, renamed or packed, the archive is not what the user sees.
            if len(held) == len(archive.members or ()):
                members = [Entry(member.path, member.facts) for member in archive.members or ()]
                found.append(
                    (Entry(folder + archive.path.rpartition("/")[2], archive.facts, [], members), held)
                )

    for upload in uploads:
        visit(upload.key, "", upload.root)
    return found


def members_of(version: Version, sha256: str) -> list[Entry]:
    """Of the archive with these bytes, wherever it was uploaded to this version."""
    members = Member.objects.filter(upload__version=version)
    if upload := version.uploads.filter(blob=sha256, is_archive=True).first():
        members = members.filter(upload=upload, parent_number=0)
    elif archive := members.filter(blob=sha256, is_archive=True).first():
        members = members.filter(upload=archive.upload_id, parent_number=archive.number)
    else:
        return []
    rows = members.filter(is_archive=False).order_by("number").values_list("path", "blob__facts")
    return [Entry(path, Facts.from_json(facts)) for path, facts in rows]
