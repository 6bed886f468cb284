"""Turns the levels of a study's MAFs into numbers after each check, and counts the missing ones."""

import json

import numpy as np

from submissions.core.kinds import Built, Product
from submissions.core.models import Version
from submissions.files.derived import read_product
from submissions.files.tables import load_table
from validators.study.maf.levels import read_levels
from validators.study.roles import MAF


def _build(version: Version, _: bytes | None) -> Built:
    counts = {
        str(stored): [levels.numbers.size, int(np.isnan(levels.numbers).sum())]
        for stored in version.tables.filter(role=MAF)
        if (levels := read_levels(load_table(stored)))
    }
    return Built(json.dumps(counts).encode()) if counts else Built()


LEVELS = Product("levels", 1, _build)


def level_counts(version: Version) -> dict[str, list[int]]:
    """For each MAF how many levels it has room for, and how many of them are no number."""
    return dict(json.loads((version.is_checked and read_product(version, LEVELS)) or "{}"))
