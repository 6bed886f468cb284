"""Moves each table from its upload to its version, and has facts gathered again that a file's name spoilt."""

import uuid

from django.db import migrations
from django.db.models import Q

PACKINGS = ("zip", "tar", "gzip", "bzip2", "xz")


def member_blobs(upload):
    """By the key of each member."""
    keys, blobs = {0: ""}, {"": upload.blob_id}
    rows = upload.members.order_by("number").values_list("number", "parent_number", "path", "blob")
    for number, parent, path, blob in rows.iterator():
        keys[number] = f"{keys[parent]}/{path}" if parent else path
        blobs[keys[number]] = blob
    return blobs


def start_histories(apps, schema_editor):
    Table, Upload = apps.get_model("files", "StoredTable"), apps.get_model("files", "Upload")
    keys = {}
    for upload_id in list(Table.objects.order_by().values_list("upload", flat=True).distinct()):
        upload = Upload.objects.select_related("version").get(pk=upload_id)
        blobs = member_blobs(upload)
        for table in upload.tables.select_related("content"):
            table.key = keys.setdefault((upload.version.submission_id, table.path, table.sheet), uuid.uuid4())
            table.upload_key, table.is_typed, table.arrival = (
                upload.key,
                bool(upload.typed_role),
                upload.order,
            )
            table.source_id, table.content_revision = blobs.get(table.member), table.edits
            table.size, table.md5, table.sha256 = table.content.size, table.content.md5, table.content_id
            if table.is_typed:
                table.source_rows_id = upload.blob_id
                table.revisions.create(
                    number=0,
                    action="create",
                    content_id=upload.blob_id,
                    summary=f"made {table.path}",
                    at=upload.updated_at,
                )
            elif not table.edits:
                table.source_rows_id = table.content_id
            if table.edits or not table.is_typed:
                table.revisions.create(
                    number=table.edits,
                    action="edit" if table.edits else "upload",
                    summary="holds it with the edits made so far" if table.edits else f"read {table.path}",
                    at=upload.version.updated_at if table.edits else upload.updated_at,
                    content_id=table.content_id,
                    file_id=None if table.is_typed else table.source_id,
                    file_name=table.path,
                )
            table.save()
            if not table.sheet and table.source_id and (table.is_typed or table.edits):
                files = upload.version.files.filter(path=table.path, blob=table.content_id)
                files.update(table_sha256=table.sha256, blob=table.source_id)


def forget_uninspected_facts(apps, schema_editor):
    Blob, Upload, Member = (apps.get_model("files", name) for name in ("Blob", "Upload", "Member"))
    Job = apps.get_model("core", "Job")

    archives = Q(pk__in=Upload.objects.exclude(is_archive=False, problems=[]).values("blob"))
    archives |= Q(pk__in=Member.objects.filter(is_archive=True).values("blob"))
    for sha256, facts in list(Blob.objects.filter(archives).values_list("pk", "facts")):
        found = facts["details"].get("compression") or facts["format"]
        packing = (
            "zip"
            if found in ("workbook", "document")
            else found
            if found in (*PACKINGS, "empty")
            else "binary"
        )
        Blob.objects.filter(pk=sha256).update(archive_format=packing)

    # An archive's name left a file with its format alone. Its uploader may have removed it since.
    bare = Blob.objects.filter(facts__format__in=[*PACKINGS, "binary"], facts__details={})
    bare.update(inspector_version=0)
    read = {"blob__in": bare, "is_archive": False, "problems": []}
    versions = set(Upload.objects.filter(typed_role="", **read).values_list("version", flat=True))
    versions |= set(Member.objects.filter(**read).values_list("upload__version", flat=True))
    for version in apps.get_model("core", "Version").objects.filter(pk__in=versions):
        Job.objects.get_or_create(
            task="reinspect",
            version=version,
            subject="",
            defaults={"queue": "unpack", "holds_report": not version.published_at},
        )


class Migration(migrations.Migration):
    dependencies = [("files", "0002_table_history"), ("core", "0004_repair_records")]

    operations = [
        migrations.RunPython(start_histories, migrations.RunPython.noop),
        migrations.RunPython(forget_uninspected_facts, migrations.RunPython.noop),
    ]
