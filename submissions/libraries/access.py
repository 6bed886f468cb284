"""Narrows what `core.access` finds to libraries."""

from submissions.core.models import Version
from submissions.core.refusals import NotFound
from validators.library.kind import KIND


def library(version: Version) -> Version:
    if version.submission.kind != KIND.name:
        raise NotFound("Only a spectral library has spectra.")
    return version
