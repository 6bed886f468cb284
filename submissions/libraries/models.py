"""What is built from a library's sheets and files. All of it follows from those, but the spectra's ids."""

from dataclasses import replace
from functools import cached_property

from django.db import models
from django.urls import reverse

from submissions.core.models import State, Submission, Version
from validators.library.annotation import Annotation
from validators.library.columns import QUALITIES
from validators.library.spectra.peaks import Peaks

GOLD, SILVER = 1, 2


class PeakList(models.Model):
    """The peaks of one scan. All checks and versions of a record share them, so a file is read once."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="+")
    source = models.CharField(max_length=64, help_text="The SHA-256 of the file.")
    position = models.PositiveIntegerField()
    inspector_version = models.PositiveIntegerField(
        db_default=2, help_text="A later one may read other peaks at this position."
    )
    splash = models.CharField(max_length=45)
    count = models.PositiveIntegerField()
    data = models.BinaryField()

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
    def public_reference(self) -> str:
        """What finds exactly this entry: its id, with the version once that is no longer the newest."""
        if self.version.is_newest_public:
            return self.spectrum_id
        return f"{self.version.versioned_accession}-{self.number:06}"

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
    ion_mode = models.CharField(max_length=8)
    mz = models.PositiveIntegerField(db_index=True)
    postings = models.BinaryField()

    def __str__(self) -> str:
        return f"m/z {self.mz}"
