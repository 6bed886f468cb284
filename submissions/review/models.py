from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from submissions.core.models import Version


class Thread(models.Model):
    """A conversation about a version, one of its files, or a cell.

    The place is kept as text, with what the cell held. A cell's row or column is None while it is gone.
    """

    version = models.ForeignKey(Version, models.CASCADE, related_name="threads")
    file = models.TextField(blank=True)
    sheet = models.TextField(blank=True)
    table_key = models.UUIDField(null=True, blank=True)
    row_digest = models.CharField(max_length=32, blank=True, help_text="Finds its row if that comes back.")
    row = models.PositiveIntegerField(null=True, blank=True)
    column_number = models.PositiveIntegerField(null=True, blank=True)
    column = models.TextField(blank=True)
    value = models.TextField(blank=True)
    staff_only = models.BooleanField(default=False)
    resolved_at = models.DateTimeField(null=True, blank=True)
    resolved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        cell = [f"row {self.row}" if self.row else "a deleted row", self.column] if self.is_on_cell else []
        return ", ".join(filter(None, [self.file, self.sheet, *cell])) or "the whole submission"

    @property
    def is_on_cell(self) -> bool:
        return bool(self.row or self.table_key)

    @property
    def place_url(self) -> str:
        """Where its cell or its file is shown."""
        submission = [self.version.submission_id]
        if not self.is_on_cell:
            return reverse("workspace:files", args=submission, query={"q": self.file})
        cell = {
            "file": self.file,
            "sheet": self.sheet,
            "row": self.row or "",
            "column": self.column_number or "",
        }
        return reverse("sheets:locate", args=submission, query=cell)


class Comment(models.Model):
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="comments")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    text = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text
