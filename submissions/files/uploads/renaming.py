"""Giving a file or a folder another path, without uploading it again."""

from collections.abc import Mapping

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Invalid, NotFound, Refusal
from submissions.core.rows import batches, insert_all, update_all
from submissions.core.services.changes import editing, record_edit, revise
from submissions.core.text import storable
from submissions.files import signals
from submissions.files.models import File, Rename, Upload
from submissions.files.names import clean_name
from submissions.files.tables.file_cells import follow_path
from submissions.files.tree import files_under
from submissions.files.uploads.removal import take_out
from validators.archives.names import folder_of, is_junk

MOVED_FIELDS = ("name", "renamed", "original_folder")


def rename_path(user: User, version: Version, old: str, new: str) -> str:
    """Returns the new path. Nothing is overwritten, and what a file had replaced does not come back."""
    old = storable(old).strip("/")
    with editing(user, version):
        everything = version.files.all()
        files = list(everything.filter(path=old))
        if files and new.endswith(("/", "\\")):
            new = ("" if new == "/" else new) + files[0].name
        new = _clean(new.rstrip("/"))
        files = files or (list(files_under(everything, old)) if old else [])
        if not files:
            raise NotFound("The submission has no such file.")
        if new == old:
            return new
        _require_free(version, new)
        follow_path(user, version, old, new)
        moves = {file.path: _clean(new + file.path.removeprefix(old)) for file in files}
        revise(version)
        _remember(version, files, moves)
        _move_files(version, files, moves)
        for table in version.tables.all():
            if table.path in moves:
                table.path = moves[table.path]
                table.save(update_fields=["path"])
        signals.files_moved.send(Version, version=version, moves=moves)
        record_edit(version, user, "rename", f"renamed {old} to {new}", many="renamed {} files or folders")
        return new


def _clean(path: str) -> str:
    try:
        path = clean_name(path)
    except Refusal as refusal:
        raise Invalid(str(refusal) if path else "Give the new name.") from None
    if is_junk(path):
        raise Invalid(f"{path} is the name of a system file, and those are left out of a submission.")
    return path


def _require_free(version: Version, path: str) -> None:
    names = path.split("/")
    on_the_way = ["/".join(names[:depth]) for depth in range(1, len(names) + 1)]
    if files_under(version.files.all(), path).exists():
        raise Conflict(f"{path} is a folder. To move something into it, give the whole new path.")
    if version.files.filter(path__in=on_the_way).exists() or version.uploads.filter(name=path).exists():
        raise Conflict(f"The name {path} is taken. Choose another, or remove what has it first.")


def _remember(version: Version, files: list[File], moves: Mapping[str, str]) -> None:
    for batch in batches(files):
        paths = [file.path for file in batch]
        earlier = list(version.renames.filter(new_path__in=paths))
        for rename in earlier:
            rename.new_path = moves[rename.new_path]
        update_all(Rename, earlier, ["new_path"])
        # A file that takes a path makes it its own, whatever once lay there.
        version.renames.filter(old_path__in=[moves[path] for path in paths]).delete()
    insert_all(
        Rename,
        (
            Rename(version=version, old_path=file.path, sha256=file.blob_id, new_path=moves[file.path])
            for file in files
        ),
    )


def _move_files(version: Version, files: list[File], moves: Mapping[str, str]) -> None:
    take_out(version, [origin for file in files for origin in file.origins[1:]])
    holders = (version.uploads.filter(key__in=keys) for keys in batches({f.origins[0][0] for f in files}))
    uploads = {
        str(upload.key): upload for some in holders for upload in some.only("version", "key", *MOVED_FIELDS)
    }
    for file in files:
        key, member = file.origins[0]
        if key not in uploads:
            raise Conflict(f"{file.path} has just been replaced. Try again once the check is done.")
        path = moves[file.path]
        move_in_upload(uploads[key], member, file.path, path)
        file.path, file.folder, file.origins = path, path.rpartition("/")[0], file.origins[:1]
    update_all(Upload, uploads.values(), MOVED_FIELDS)
    update_all(File, files, ["path", "folder", "origins"])


def move_in_upload(upload: Upload, member: str, old: str, new: str) -> None:
    if not member:
        if "" not in upload.renamed:
            upload.original_folder = folder_of(upload.name)
        # Its old name must become free, or uploading that name would replace this file.
        top = upload.name.removesuffix(old) if upload.name.endswith(old) else ""
        upload.name = top + new
    upload.renamed[member] = new
