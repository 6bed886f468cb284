"""The catalogue's index. It holds each public version, and nothing else, and how much each record is used."""

from django.db import models

from submissions.core.models import Submission, Version


class Listing(models.Model):
    """On SQLite, triggers feed the full-text index. A migration that rebuilds this table must renew them."""

    version = models.OneToOneField(Version, models.CASCADE, primary_key=True, related_name="listing")
    title_words = models.TextField()
    other_words = models.TextField()

    def __str__(self) -> str:
        return str(self.version)


class Facet(models.Model):
    listing = models.ForeignKey(Listing, models.CASCADE, related_name="facets")
    name = models.CharField(max_length=20)
    value = models.CharField(max_length=200)

    class Meta:
        indexes = [models.Index(fields=["name", "value", "listing"])]

    def __str__(self) -> str:
        return f"{self.name}: {self.value}"


class Mention(models.Model):
    """A record reports a compound, or holds a reference spectrum of it."""

    listing = models.ForeignKey(Listing, models.CASCADE, related_name="mentions")
    name = models.TextField()
    inchikey = models.CharField(max_length=27, blank=True)
    formula = models.TextField(blank=True)
    smiles = models.TextField(blank=True)
    identifiers = models.JSONField(default=list)
    spectrum_url = models.TextField(blank=True)
    note = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name


class MentionKey(models.Model):
    """One of the ways to find a mention: its name, its InChIKey's first block, or a database id."""

    mention = models.ForeignKey(Mention, models.CASCADE, related_name="keys")
    key = models.CharField(max_length=220, db_index=True)
    is_current = models.BooleanField(default=True, db_default=True, help_text="Of a newest public version.")
    is_disputed = models.BooleanField(
        default=False, db_default=False, help_text="Most records take this database id for another compound."
    )

    class Meta:
        indexes = [models.Index(fields=["key", "is_current"])]

    def __str__(self) -> str:
        return self.key


class MonthlyUsage(models.Model):
    submission = models.ForeignKey(Submission, models.CASCADE, related_name="monthly_usage")
    month = models.DateField(help_text="Its first day.")
    views = models.PositiveIntegerField(default=0)
    downloads = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["month"]
        constraints = [models.UniqueConstraint(fields=["submission", "month"], name="one_count_per_month")]

    def __str__(self) -> str:
        return f"{self.submission} in {self.month:%Y-%m}"
