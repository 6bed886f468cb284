"""Every file that the uploads hold, before it is settled which of them counts."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from validators.archives.names import folder_of, is_incidental, is_junk
from validators.deposit import Origin
from validators.intake.model import Node, Upload
from validators.kinds import Kind


@dataclass(slots=True, eq=False)
class Candidate:
    path: str
    """Where the file lands in the tree."""
    node: Node
    origin: Origin
    upload: Upload
    age: int
    """The upload's place in time: the newest has the highest."""
    inside: "Candidate | None"
    is_open: bool
    """An archive whose members take its place in the tree."""
    is_removed: bool
    """A removed sheet still marks the top folder, or removing it would move every other file."""

    @property
    def is_loose(self) -> bool:
        return self.inside is None

    def enclosing(self) -> Iterator["Candidate"]:
        archive = self.inside
        while archive:
            yield archive
            archive = archive.inside


def member_key(archive_key: str, path: str) -> str:
    """Names a member within its upload: `raw.zip/S1.mzML` is in the nested archive `raw.zip`."""
    return f"{archive_key}/{path}" if archive_key else path


def list_candidates(uploads: Iterable[Upload], opened: Collection[Origin]) -> list[Candidate]:
    """Oldest first, with each archive before its members. Only the `opened` archives give members."""
    candidates = []

    def add(node: Node, key: str, upload: Upload, age: int, inside: Candidate | None) -> None:
        origin = Origin(upload.key, key)
        path = folder_of(inside.path) + node.path if inside else node.path
        is_open = node.members is not None and origin in opened
        is_removed = key in upload.removed or (inside is not None and inside.is_removed)
        candidate = Candidate(path, node, origin, upload, age, inside, is_open, is_removed)
        candidates.append(candidate)
        if candidate.is_open:
            for member in node.members or ():
                add(member, member_key(key, member.path), upload, age, candidate)

    for age, upload in enumerate(uploads):
        if not is_junk(upload.root.path):
            add(upload.root, "", upload, age, None)
    return candidates


def roles_of(node: Node, kind: Kind) -> dict[str | None, str]:
    """The file's sheets of this kind, by sheet name. A role that only its name promises is under None."""
    if node.members is not None or not node.facts.sha256:
        return {}
    if node.facts.sheets:
        roles = {sheet: role for sheet, role in node.facts.sheets if role and role in kind.roles}
    else:
        roles = {None: role} if (role := kind.role_by_name(node.path)) else {}
    return {} if roles and is_incidental(node.path) else roles
