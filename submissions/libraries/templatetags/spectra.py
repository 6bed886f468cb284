import json
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from django import template
from django.db.models import Q
from django.utils.safestring import SafeString, mark_safe

from submissions.core.models import Version
from submissions.libraries.identifiers import number_in, public_spectra
from submissions.libraries.models import Spectrum
from submissions.libraries.quality import Quality, quality_of
from validators.chemistry.drawing import draw_svg
from validators.chemistry.structures import StructureError
from validators.library.spectra.peaks import Peaks
from validators.library.spectra.subformulas import LOW_SHARE

register = template.Library()

WIDTH, MARGIN, HEIGHT, MIRRORED_HEIGHT, LABEL_ROOM = 440, 26, 104, 62, 18
MOST_STICKS, MOST_LABELS, LABEL_WIDTH = 300, 5, 54


class Label(NamedTuple):
    x: int
    y: int
    text: str


@register.simple_tag
def structure(spectrum: Spectrum, width: int = 200, height: int = 140) -> SafeString | None:
    smiles = spectrum.annotation.smiles
    try:
        return mark_safe(draw_svg(smiles, width, height)) if smiles else None
    except StructureError:
        return None


@register.inclusion_tag("libraries/parts/sketch.html")
def sketch(spectrum: Spectrum, mirrored: Peaks | None = None) -> dict[str, Any]:
    """A small still plot, with other peaks below the axis if they are given."""
    sides = [peaks.strongest(MOST_STICKS) for peaks in (spectrum.peaks, mirrored) if peaks is not None]
    low, high = min(side.mz[0] for side in sides), max(side.mz[-1] for side in sides)
    low, high = max(np.floor(low / 10 - 0.5) * 10, 0), np.ceil(high / 10 + 0.5) * 10
    reach = HEIGHT if mirrored is None else MIRRORED_HEIGHT
    axis = LABEL_ROOM + reach
    paths, labels = [], list[Label]()
    for side, direction in zip(sides, (-1, 1), strict=False):
        across = MARGIN + (side.mz - low) / (high - low) * (WIDTH - 2 * MARGIN)
        tips = axis + direction * side.intensity / side.intensity.max() * reach
        paths.append("".join(f"M{x:.1f} {axis}V{y:.1f}" for x, y in zip(across, tips, strict=True)))
        if direction < 0:
            labels += _labels(side, across.tolist(), tips.tolist())
    return {
        "name": spectrum.annotation.name,
        "width": WIDTH,
        "height": axis + (LABEL_ROOM if mirrored is None else reach + 4),
        "axis": axis,
        "paths": paths,
        "labels": labels,
        "range": (f"{low:.0f}", f"{high:.0f}"),
    }


def _labels(peaks: Peaks, across: list[float], tips: list[float]) -> Iterator[Label]:
    """Labels for the highest peaks that have no higher one beside them."""
    higher: list[float] = []
    for at in np.argsort(-peaks.intensity, kind="stable")[:MOST_LABELS]:
        if all(abs(across[at] - x) > LABEL_WIDTH for x in higher):
            yield Label(round(across[at]), round(tips[at]) - 4, f"{peaks.mz[at]:.3f}")
        higher.append(across[at])


@register.filter
def is_low_share(share: float) -> bool:
    return share < LOW_SHARE


@register.filter
def as_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


@register.simple_tag
def library_quality(version: Version) -> Quality:
    return quality_of(version)


@register.inclusion_tag("libraries/parts/references.html")
def reference_spectra(mentions: Iterable[Any]) -> dict[str, Any]:
    """The spectra that the catalogue's mentions of a compound stand for."""
    wanted = Q(pk__in=[])
    for mention in mentions:
        wanted |= Q(version=mention.listing_id, number=number_in(mention.spectrum_url.rpartition("/")[2]))
    return {"spectra": public_spectra().filter(wanted).order_by("-version__published_at", "place")}
