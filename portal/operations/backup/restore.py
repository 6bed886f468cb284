"""Restoring a backup into a site of either mode."""

import json
import re
import zipfile
import zlib
from pathlib import Path

from django.contrib.sessions.models import Session
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from portal.accounts.models import User
from portal.operations import preparation
from portal.operations.backup import rows
from portal.operations.backup.commitments import Commitments
from portal.operations.backup.write import FORMAT, MANIFEST, Manifest, Progress
from submissions.files.models import Blob, Upload
from submissions.files.storage.objects import objects
from validators.limits import MIB

_OBJECT = re.compile(r"objects/(\w+(?:/[\w-]+)+)")


class CannotRestore(Exception):
    """The message says why. The database is as it was."""


def restore_backup(path: Path, *, replace: bool, progress: Progress) -> Manifest:
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = _read_manifest(archive)
            is_older = _is_older(manifest)
            if User.objects.exists() and (is_older or not replace):
                advice = (
                    "A backup of an older release needs an empty site."
                    if is_older
                    else "To discard them, add --replace."
                )
                raise CannotRestore(f"this site already has accounts or submissions. {advice}")
            # Files first: until the rows arrive, they are only unused objects.
            _restore_objects(archive, manifest, progress)
            if is_older:
                _restore_older_rows(archive, manifest)
            else:
                _restore_current_rows(archive, manifest)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise CannotRestore(f"{path} is damaged, cut short or no backup ({error}).") from error
    return manifest


def _read_manifest(archive: zipfile.ZipFile) -> Manifest:
    if MANIFEST not in archive.namelist():
        raise CannotRestore(f"{archive.filename} is not a Metaboport backup.")
    fields = json.loads(archive.read(MANIFEST))
    if fields.get("format") != FORMAT:
        raise CannotRestore("a newer release wrote this backup. Upgrade Metaboport first.")
    return Manifest(**{**fields, "migrations": [(app, name) for app, name in fields["migrations"]]})


def _is_older(manifest: Manifest) -> bool:
    current = set(rows.applied_migrations())
    if not current.issuperset(manifest.migrations):
        raise CannotRestore("a newer release wrote this backup. Upgrade Metaboport first.")
    return current != set(manifest.migrations)


def _restore_objects(archive: zipfile.ZipFile, manifest: Manifest, progress: Progress) -> None:
    members = [member for member in archive.infolist() if member.filename.startswith("objects/")]
    store, damaged = objects(), set(manifest.damaged)
    done, total = 0, sum(member.file_size for member in members)
    room = store.room()
    if room is not None and room < total:
        raise CannotRestore(f"the backup holds {total:,} bytes, and the disk has room for {max(room, 0):,}.")
    for member in members:
        match = _OBJECT.fullmatch(member.filename)
        if match is None:
            raise CannotRestore(f"{member.filename!r} does not belong in a backup.")
        if match[1] in damaged:
            continue  # The site may still hold a good copy.
        writer = store.create(member.file_size)
        try:
            with archive.open(member) as stream:
                while piece := stream.read(MIB):
                    writer.write(piece)
                    done += len(piece)
                    progress(done, total)
            writer.commit(match[1])
        except BaseException:
            writer.abort()
            raise


@transaction.atomic
def _restore_current_rows(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    commitments = Commitments.of_site()
    _replace_rows(archive, rows.models_after(manifest.migrations))
    commitments.apply()
    _remove_deleted_records(manifest)


def _restore_older_rows(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    """Take the empty database back to the backup's schema, fill it, and migrate it like any site."""
    newest: dict[str, str | None] = dict.fromkeys(app for app, _ in rows.applied_migrations())
    newest.update(sorted(manifest.migrations))
    try:
        for target in newest.items():
            MigrationExecutor(connection).migrate([target])
        with transaction.atomic():
            _replace_rows(archive, rows.models_after(manifest.migrations))
    finally:
        preparation.migrate()
    _remove_deleted_records(manifest)


def _replace_rows(archive: zipfile.ZipFile, models: list[type[Model]]) -> None:
    # Sessions go too, since the same id may now mean another user.
    tables = [*(model._meta.db_table for model in models), Session._meta.db_table]
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), tables))
    for model in models:
        with archive.open(f"rows/{model._meta.label_lower}.jsonl") as stream:
            rows.load(model, stream)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


def _remove_deleted_records(manifest: Manifest) -> None:
    Upload.objects.filter(pk__in=manifest.deleted_uploads).delete()
    for sha256 in manifest.deleted_blobs:
        Blob.objects.filter(pk=sha256).delete()
