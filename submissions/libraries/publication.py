"""What approval does to a library, and what the catalogue learns of it."""

from collections.abc import Mapping
from typing import Any

from django.urls import reverse

from submissions.core.kinds import Compound, Description
from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.services.changes import record
from submissions.libraries.exports import in_order
from submissions.libraries.identifiers import give_numbers
from submissions.libraries.models import SILVER, PeakList
from submissions.libraries.quality import asking_for_gold


def approve(version: Version, admin: User, options: Mapping[str, Any]) -> None:
    asking = asking_for_gold(version)
    if count := asking.count():
        spectra = f"{count:,} {'spectrum' if count == 1 else 'spectra'}"
        # The API sends true, and the decision form a ticked box.
        if options.get("gold") in (True, "on"):
            record(version, admin, "gold", f"gave permission for gold quality to {spectra}")
        else:
            asking.update(quality=SILVER)
            record(version, admin, "gold", f"gave silver in place of gold to {spectra}")
    give_numbers(version)
    PeakList.objects.filter(submission=version.submission_id, spectra=None).only("pk").delete()


def description_of(version: Version) -> Description:
    compounds, techniques, organisms, instruments, words = [], set(), set(), set(), set[str]()
    for spectrum in in_order(version, peaks=False):
        entry, cells = spectrum.annotation, spectrum.annotation.cells
        techniques.add(cells["IONSOURCE"])
        instruments.add(cells["INSTRUMENT"])
        genus, species = entry.known("GENUS"), entry.known("SPECIES")
        organisms.add(species if genus and species.startswith(f"{genus} ") else f"{genus} {species}")
        words.update((cells["PI"], cells["DATACOLLECTOR"], entry.known("STRAIN"), *entry.synonyms[:10]))
        precursor = f"m/z {entry.precursor_mz:.4f}" if entry.precursor_mz else ""
        notes = (spectrum.spectrum_id, entry.adduct, precursor, f"{cells['IONSOURCE']} {cells['INSTRUMENT']}")
        compounds.append(
            Compound(
                entry.name,
                entry.inchikey,
                entry.formula,
                entry.smiles,
                identifiers=tuple(filter(None, [entry.known("CASNUMBER")])),
                spectrum_url=reverse("libraries:spectrum", args=[spectrum.spectrum_id]),
                note=", ".join(filter(None, notes)),
            )
        )
    return Description(techniques, organisms, instruments, " ".join(sorted(words)), compounds)
