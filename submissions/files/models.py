"""Blobs, the uploads that brought them, and the trees and tables that follow from those."""

import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone

from submissions.core.models import Version

# A larger table is read in parts, and a job works out its checksums after an edit.
LARGE_TABLE_BYTES = 1 << 20


class Blob(models.Model):
    """Stored bytes. Submissions share them, so nothing here may ever be shown but through a file."""

    sha256 = models.CharField(primary_key=True, max_length=64)
    md5 = models.CharField(max_length=32)
    size = models.PositiveBigIntegerField()
    facts = models.JSONField()
    inspector_version = models.PositiveIntegerField(help_text="0 where the bytes have not been inspected.")
    archive_format = models.CharField(
        max_length=10,
        blank=True,
        db_default="",
        help_text="What it is under an archive's name, unless unknown.",
    )
    unused_since = models.DateTimeField(null=True, blank=True, help_text="Set by the clean-up.")

    def __str__(self) -> str:
        return self.sha256


class Upload(models.Model):
    class Status(models.TextChoices):
        RECEIVING = "receiving", "Uploading"
        UNPACKING = "unpacking", "Unpacking"
        READY = "ready", "Ready"
        STALLED = "stalled", "Not read"

    version = models.ForeignKey(Version, models.CASCADE, related_name="uploads")
    key = models.UUIDField(default=uuid.uuid4, help_text="Stays the same in later versions of the record.")
    name = models.TextField()
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    size = models.PositiveBigIntegerField()
    offset = models.PositiveBigIntegerField(default=0)
    status = models.CharField(max_length=10, choices=Status, default=Status.RECEIVING)
    order = models.PositiveIntegerField(default=0, help_text="The revision that its last byte brought.")
    bytes_read = models.PositiveBigIntegerField(default=0)
    reading = models.TextField(blank=True, help_text="The member being unpacked.")

    blob = models.ForeignKey(Blob, models.PROTECT, null=True, blank=True, related_name="+")
    is_archive = models.BooleanField(default=False)
    typed_role = models.CharField(max_length=40, blank=True, help_text="Set for a table made in the portal.")
    batch = models.JSONField(
        null=True, blank=True, help_text="Name and size of each file, if it has several."
    )
    problems = models.JSONField(default=list)
    removed = models.JSONField(default=list, help_text="Keys of the members that the user took out.")
    renamed = models.JSONField(default=dict, help_text="The path that the user gave a member, by its key.")
    original_folder = models.TextField(
        blank=True,
        db_default="",
        help_text="Where it was uploaded to, if `renamed` holds its own path under ''.",
    )
    member_count = models.PositiveIntegerField(default=0)
    unpacked_size = models.PositiveBigIntegerField(default=0)
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["version", "key"], name="one_upload_per_key")]
        indexes = [models.Index(fields=["version", "name"]), models.Index(fields=["version", "status"])]

    def __str__(self) -> str:
        return self.name

    @property
    def percent(self) -> int:
        """How far it is with uploading, or with unpacking."""
        done = self.offset if self.status == self.Status.RECEIVING else self.bytes_read
        return min(100, 100 * done // self.size) if self.size else 100


class Usage(models.Model):
    """A version's uploads hold at most this much, so that a further one need not add them all up."""

    version = models.OneToOneField(Version, models.CASCADE, primary_key=True, related_name="usage")
    size = models.PositiveBigIntegerField()
    files = models.PositiveBigIntegerField()

    def __str__(self) -> str:
        return str(self.version)


class Chunk(models.Model):
    """Acknowledged bytes of an upload, kept until its blob is stored."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="chunks")
    offset = models.PositiveBigIntegerField()
    size = models.PositiveBigIntegerField()
    object_key = models.CharField(max_length=80, unique=True)

    class Meta:
        ordering = ["offset"]
        constraints = [models.UniqueConstraint(fields=["upload", "offset"], name="one_chunk_per_offset")]

    def __str__(self) -> str:
        return self.object_key


class Member(models.Model):
    """A file in an uploaded archive, or in an archive within it."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="members")
    number = models.PositiveIntegerField(help_text="From 1; an archive comes before its members.")
    parent_number = models.PositiveIntegerField(help_text="0 stands for the upload itself.")
    path = models.TextField()
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    is_archive = models.BooleanField(default=False)
    problems = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["upload", "number"], name="one_member_per_number")]

    def __str__(self) -> str:
        return self.path


class ListedFile(models.Model):
    """Size and MD5 are repeated from the blob, so that a listing needs no join."""

    path = models.TextField()
    folder = models.TextField(blank=True)
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    size = models.PositiveBigIntegerField()
    md5 = models.CharField(max_length=32)

    class Meta:
        abstract = True
        ordering = ["path"]
        constraints = [models.UniqueConstraint(fields=["version", "path"], name="one_%(class)s_per_path")]
        indexes = [models.Index(fields=["version", "folder", "size"], name="%(class)s_by_folder")]

    def __str__(self) -> str:
        return self.path

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def sha256(self) -> str:
        return self.blob_id


class File(ListedFile):
    """One file of a version's private tree, as the last check derived it."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="files")
    upload_key = models.UUIDField()
    origins = models.JSONField(help_text="Upload key and member key of each place that offers this path.")
    is_archive = models.BooleanField(default=False)
    is_unread_sheet = models.BooleanField(
        default=False, help_text="It may hold addresses, so it stays private."
    )
    table_sha256 = models.CharField(
        max_length=64,
        blank=True,
        db_default="",
        help_text="Set where its bytes are those of a table that was typed or edited, and not the blob's.",
    )

    @property
    def sha256(self) -> str:
        return self.table_sha256 or self.blob_id


class Rename(models.Model):
    """The path that a user gave a file, so that the same file goes there when it is uploaded again."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="renames")
    old_path = models.TextField()
    sha256 = models.CharField(max_length=64)
    new_path = models.TextField()

    def __str__(self) -> str:
        return f"{self.old_path} to {self.new_path}"


class PublicFile(ListedFile):
    version = models.ForeignKey(Version, models.CASCADE, related_name="public_files")


class PresentTables(models.Manager["StoredTable"]):
    def get_queryset(self) -> models.QuerySet["StoredTable"]:
        return super().get_queryset().filter(is_removed=False)


class StoredTable(models.Model):
    """The one source of truth for a sheet. It belongs to its version, and outlives its files."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="tables")
    key = models.UUIDField(default=uuid.uuid4, help_text="Stays the same in later versions of the record.")
    upload_key = models.UUIDField(help_text="Of the upload that holds its file now.")
    member = models.TextField(blank=True, help_text="The key of its file within the upload.")
    path = models.TextField()
    sheet = models.TextField(blank=True)
    role = models.CharField(max_length=40)
    is_typed = models.BooleanField(default=False, help_text="The portal made its file.")
    is_spare = models.BooleanField(default=False, help_text="Its role is single, and another table counts.")
    is_removed = models.BooleanField(default=False, help_text="Only its history is left.")

    source = models.ForeignKey(
        Blob, models.PROTECT, null=True, related_name="+", help_text="The file as it came."
    )
    source_rows = models.ForeignKey(
        Blob, models.PROTECT, null=True, related_name="+", help_text="The sheet as it came, if that is known."
    )
    arrival = models.PositiveIntegerField(
        default=0, help_text="The version's revision that brought the source."
    )

    content = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    content_revision = models.PositiveIntegerField(
        default=0, help_text="Later edits are applied to `content`."
    )
    edits = models.PositiveIntegerField(default=0, help_text="Its revision, which each change raises.")
    date_cells = models.JSONField(default=list)
    legacy_encoding = models.CharField(
        max_length=20, blank=True, help_text="Guessed for the sheet as it came."
    )
    row_count = models.PositiveIntegerField()
    # Of the rows as they are now, written as TSV. While `md5` is empty they are still to be worked out,
    # and `sha256` only tells this state from others.
    size = models.PositiveBigIntegerField(default=0)
    md5 = models.CharField(max_length=32, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)

    objects = PresentTables()
    with_removed = models.Manager["StoredTable"]()

    class Meta:
        ordering = ["path", "id"]

    def __str__(self) -> str:
        return f"{self.path}, {self.sheet}" if self.sheet else self.path

    @property
    def is_edited(self) -> bool:
        return self.sha256 != self.source_rows_id

    @property
    def is_large(self) -> bool:
        return self.size > LARGE_TABLE_BYTES

    @property
    def writes_its_file(self) -> bool:
        """A workbook keeps its uploaded bytes, since writing a large one takes many seconds."""
        return not self.sheet and (self.is_typed or self.is_edited)

    @property
    def is_headed(self) -> bool:
        return self.role not in self.version.kind.engine.unheaded_roles


class TableRevision(models.Model):
    """One step of a table's history: a whole sheet that arrived, or the edits to the step before."""

    class Action(models.TextChoices):
        UPLOAD = "upload"
        CREATE = "create"
        EDIT = "edit"
        REAPPLY = "reapply"
        RESTORE = "restore"
        REMOVE = "remove"

    table = models.ForeignKey(StoredTable, models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    action = models.CharField(max_length=10, choices=Action)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    at = models.DateTimeField(default=timezone.now)
    summary = models.TextField(blank=True)
    content = models.ForeignKey(Blob, models.PROTECT, null=True, blank=True, related_name="+")
    edits = models.JSONField(default=list)
    file = models.ForeignKey(
        Blob, models.PROTECT, null=True, blank=True, related_name="+", help_text="As uploaded."
    )
    file_name = models.TextField(blank=True)
    base = models.ForeignKey(
        Blob,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="What the edits it set aside were made to.",
    )
    set_aside = models.JSONField(
        default=dict, help_text="How many edits it set aside, and the first of them."
    )
    is_pending = models.BooleanField(default=False, help_text="No author has applied or dismissed those yet.")

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["table", "number"], name="one_revision_per_number")]
        indexes = [
            models.Index(fields=["table"], condition=models.Q(is_pending=True), name="pending_revisions")
        ]

    def __str__(self) -> str:
        return f"{self.table}, revision {self.number}"


class Snapshot(models.Model):
    """What was submitted, so that a resubmission can be compared with it."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="snapshots")
    revision = models.PositiveIntegerField()
    details = models.JSONField(help_text="Title, description, authors, licence and metadata.")
    files = models.JSONField(help_text="SHA-256 and size by path.")
    taken_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.version}, revision {self.revision}"


class SnapshotTable(models.Model):
    snapshot = models.ForeignKey(Snapshot, models.CASCADE, related_name="tables")
    path = models.TextField()
    sheet = models.TextField(blank=True)
    role = models.CharField(max_length=40)
    content = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    edits = models.JSONField(default=list, help_text="To be applied to `content`.")

    def __str__(self) -> str:
        return self.path


class DerivedData(models.Model):
    """One of the kind's `products` for one version, or what `on_demand` has built for it."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="derived_data", db_index=False)
    name = models.CharField(max_length=40)
    algorithm = models.PositiveIntegerField(default=0, help_text="The product's, when it was last built.")
    is_current = models.BooleanField(default=False, help_text="It was built after the last check.")
    stamp = models.CharField(max_length=64, blank=True, db_default="", help_text="Of what it was built from.")
    input = models.ForeignKey(Blob, models.PROTECT, null=True, blank=True, related_name="+")
    content = models.ForeignKey(Blob, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["version", "name"], name="one_product_per_name")]

    def __str__(self) -> str:
        return f"{self.version}, {self.name}"


class Import(models.Model):
    """What a version's files were understood to hold, and what its authors chose."""

    class Status(models.TextChoices):
        READING = "reading"
        READY = "ready"
        IMPORTING = "importing"

    version = models.OneToOneField(Version, models.CASCADE, primary_key=True, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    status = models.CharField(max_length=12, choices=Status, default=Status.READING)
    request = models.PositiveIntegerField(
        default=0, help_text="Counts up, so that an outdated job stores nothing."
    )
    progress = models.PositiveSmallIntegerField(default=0, help_text="In percent.")
    choices = models.JSONField(default=dict)
    mappings = models.JSONField(
        default=dict, help_text="The meanings of columns, by the shape of their table."
    )
    proposal = models.JSONField(default=dict)
    error = models.TextField(blank=True)
    revision = models.PositiveIntegerField(default=0, help_text="Of the version, when the proposal was made.")
    files = models.CharField(
        max_length=64, blank=True, help_text="A digest of the files that it was made from."
    )

    imported_at = models.DateTimeField(null=True, blank=True)
    sources = models.JSONField(default=list, help_text="The path and the SHA-256 of each file last imported.")
    kept_edits = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"import of {self.version}"
