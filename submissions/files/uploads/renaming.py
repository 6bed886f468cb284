"""Giving a file or a folder another path, without uploading it again."""

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Invalid, NotFound, Refusal
from submissions.core.services.changes import editing, record_edit, revise
from submissions.core.text import storable
from submissions.files.models import File, Upload
from submissions.files.tree import files_under
from submissions.files.uploads.services import clean_name, take_out
from validators.archives.names import is_junk

ROWS_PER_UPDATE = 500


def rename_path(user: User, version: Version, old: str, new: str) -> None:
    """Nothing is overwritten, and what a file had replaced does not come back."""
    old = storable(old).strip("/")
    new = _clean(new.rstrip("/"))
    with editing(user, version):
        everything = version.files.all()
        files = list(everything.filter(path=old)) or (list(files_under(everything, old)) if old else [])
        if not files:
            raise NotFound("The submission has no such file.")
        if new == old:
            return
        _require_free(version, new)
        take_out(version, [origin for file in files for origin in file.origins[1:]])
        holders = (
            version.uploads.filter(key=files[0].upload_key) if len(files) == 1 else version.uploads.all()
        )
        uploads = {str(upload.key): upload for upload in holders}
        for file in files:
            _move(file, uploads, _clean(new + file.path.removeprefix(old)))
        changed = [uploads[key] for key in {file.origins[0][0] for file in files}]
        Upload.objects.bulk_update(changed, ["name", "renamed"], ROWS_PER_UPDATE)
        File.objects.bulk_update(files, ["path", "folder", "origins"], ROWS_PER_UPDATE)
        record_edit(version, user, "rename", f"renamed {old} to {new}", many="renamed {} files or folders")
        revise(version)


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
    if (
        version.files.filter(path__in=on_the_way).exists()
        or files_under(version.files.all(), path).exists()
        or version.uploads.filter(name=path).exists()
    ):
        raise Conflict(f"The name {path} is taken. Choose another, or remove what has it first.")


def _move(file: File, uploads: dict[str, Upload], path: str) -> None:
    key, member = file.origins[0]
    if key not in uploads:
        raise Conflict(f"{file.path} has just been replaced. Try again once the check is done.")
    upload = uploads[key]
    if member:
        upload.renamed[member] = path
    else:
        # Its old name must become free, or uploading that name would replace this file.
        top = upload.name.removesuffix(file.path) if upload.name.endswith(file.path) else ""
        upload.name = top + path
    file.path, file.folder, file.origins = path, path.rpartition("/")[0], file.origins[:1]
