"""What is built from a library's sheets and files. All of it follows from those, but the spectra's ids."""

import uuid
from dataclasses import replace
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from submissions.core.models import State, Submission, Version
from validators.library.annotation import Annotation
from validators.library.columns import QUALITIES
from validators.library.spectra.peaks import Peaks
from validators.library.spectra.scoring import COSINE

GOLD, SILVER = 1, 2


class PeakList(models.Model):
    """The peaks of one scan. All checks and versions of a record share them, so a file is read once."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="+")
    source = models.CharField(max_length=64, help_text="The SHA-256 of the file.")
    position = models.PositiveIntegerField()
    inspector_version = models.PositiveIntegerField(
        db_default=2, help_text="A later one may read other peaks at this position."
    )
    splash = models.CharField(max_length=45, db_index=True)
    count = models.PositiveIntegerField(help_text="Of the peaks above zero.")
    data = models.BinaryField()
    fields = models.JSONField(
        null=True, help_text="What the file says of the scan, such as the collision energy."
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["submission", "source", "position", "inspector_version"], name="one_list_per_reading"
            )
        ]

    def __str__(self) -> str:
        return self.splash


class Spectrum(models.Model):
    """One sound row of a version's sheets. The columns beside `details` repeat what is searched."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="spectra", db_index=False)
    key = models.CharField(max_length=16, help_text="Names it in private addresses; follows from its scan.")
    number = models.PositiveIntegerField(null=True, blank=True, help_text="Of its id, given on approval.")
    place = models.PositiveIntegerField(help_text="Its place in the library, from 1.")
    row = models.PositiveIntegerField()
    row_digest = models.CharField(max_length=16, help_text="Finds its row again when rows have moved.")
    digest = models.CharField(max_length=32, help_text="Of all that it holds, but its place and row.")
    peak_list = models.ForeignKey(PeakList, models.RESTRICT, related_name="spectra")
    details = models.JSONField(help_text="The engine's annotation, without e-mail addresses.")

    folded_name = models.TextField()
    folded_words = models.TextField(db_default="", help_text="Its synonyms, and how it was measured.")
    seconds = models.FloatField(null=True, blank=True)
    retention_index = models.FloatField(null=True, blank=True)
    collision_energy = models.FloatField(null=True, blank=True)
    ccs = models.FloatField(null=True, blank=True)
    formula = models.TextField(blank=True)
    inchikey = models.CharField(max_length=27, blank=True, db_index=True)
    precursor_mz = models.FloatField(null=True, blank=True)
    precursor_fits = models.BooleanField(null=True, blank=True)
    error_ppm = models.FloatField(null=True, blank=True)
    ion_mode = models.CharField(max_length=8)
    quality = models.PositiveSmallIntegerField(choices=QUALITIES, help_text="As asked, then as approved.")
    warnings = models.JSONField(default=list, help_text="Column, message and hint of each in its row.")
    has_warnings = models.BooleanField(default=False)
    looked_over = models.BooleanField(default=False, help_text="An author has confirmed it as it is now.")

    class Meta:
        ordering = ["place"]
        constraints = [
            models.UniqueConstraint(fields=["version", "key"], name="one_spectrum_per_key"),
            models.UniqueConstraint(fields=["version", "number"], name="one_spectrum_per_number"),
        ]
        indexes = [models.Index(fields=["version", "place"]), models.Index(fields=["precursor_mz"])]

    def __str__(self) -> str:
        return self.annotation.name

    @cached_property
    def annotation(self) -> Annotation:
        return replace(Annotation.from_json(self.details | {"row": self.row}), quality=self.quality)

    @cached_property
    def peaks(self) -> Peaks:
        return Peaks.from_bytes(self.peak_list.data)

    @property
    def spectrum_id(self) -> str:
        """The same in each version of the library that holds these peaks. Empty before approval."""
        return f"{self.version.accession}-{self.number:06}" if self.number else ""

    @property
    def label(self) -> str:
        return self.spectrum_id or f"No. {self.place}"

    @property
    def usi(self) -> str:
        return f"mzspec:{self.version.accession}:library:accession:{self.spectrum_id}" if self.number else ""

    @property
    def versioned_id(self) -> str:
        """Opens this entry as it is, whatever a later version makes of it."""
        return f"{self.version.versioned_accession}-{self.number:06}" if self.number else ""

    @property
    def versioned_usi(self) -> str:
        return self.usi.replace(f":{self.version.accession}:", f":{self.version.versioned_accession}:")

    @property
    def public_reference(self) -> str:
        """What finds exactly this entry: its id, with the version once that is no longer the newest."""
        return self.spectrum_id if self.version.is_newest_public else self.versioned_id

    @property
    def public_url(self) -> str:
        is_public = self.version.state == State.PUBLIC
        return reverse("libraries:spectrum", args=[self.public_reference]) if is_public else ""

    @property
    def private_url(self) -> str:
        return reverse("libraries:private-spectrum", args=[self.version.submission_id, self.key])


class PeakBin(models.Model):
    """The peaks of a public library that lie within one unit of m/z: the index of the search by peaks."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="peak_bins")
    index = models.CharField(max_length=16, db_default=COSINE, help_text="The score that it serves.")
    ion_mode = models.CharField(max_length=8)
    mz = models.PositiveIntegerField()
    postings = models.BinaryField()

    class Meta:
        indexes = [models.Index(fields=["index", "mz"]), models.Index(fields=["version", "index"])]

    def __str__(self) -> str:
        return f"m/z {self.mz}"


class Evidence(models.Model):
    """What speaks for or against a spectrum. It is derived, so it may lag behind the check."""

    spectrum = models.OneToOneField(Spectrum, models.CASCADE, primary_key=True)
    explained = models.FloatField(null=True, help_text="The share of the intensity that has a sub-formula.")
    public_libraries = models.CharField(
        max_length=16, help_text="A digest of those that it was compared with."
    )

    def __str__(self) -> str:
        return f"evidence for {self.spectrum}"


class Match(models.Model):
    """A public spectrum of another record that has the same peaks, or like ones under another compound."""

    spectrum = models.ForeignKey(Spectrum, models.CASCADE, related_name="matches")
    other = models.ForeignKey(Spectrum, models.CASCADE, related_name="+")
    score = models.FloatField()
    is_copy = models.BooleanField()
    names_another = models.BooleanField()

    def __str__(self) -> str:
        return f"{self.spectrum} is like {self.other}"


class FileSearch(models.Model):
    """A search with many spectra. Only whoever started it sees it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
    name = models.CharField(max_length=200)
    options = models.JSONField()
    text = models.BinaryField(help_text="The file, compressed, until it has been searched.")
    count = models.PositiveIntegerField()
    done = models.PositiveIntegerField(default=0)
    results = models.JSONField(null=True)
    error = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name

    @property
    def status(self) -> str:
        return "failed" if self.error else "working" if self.results is None else "ready"
