"""A stored library in the engine's formats, a few spectra in memory at a time."""

from collections.abc import Iterable, Iterator
from functools import partial

from django.http import HttpResponse

from submissions.core.kinds import Export
from submissions.core.models import Version
from submissions.core.refusals import NotFound
from submissions.libraries.models import Spectrum
from validators.library.annotation import Annotation
from validators.library.exports.gnps import write_sheet
from validators.library.exports.massbank import record_text
from validators.library.exports.registry import FORMATS
from validators.library.spectra import build

AT_ONCE = 200
BLOCK_BYTES = 65_536
OF_ONE_SPECTRUM = ("mgf", "msp", "json", "massbank")
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def in_order(version: Version, *, peaks: bool) -> Iterator[Spectrum]:
    """Read by short queries, since a cursor would stay open for as long as a slow download lasts."""
    spectra = version.spectra.select_related("peak_list") if peaks else version.spectra.all()
    last = 0
    while some := list(spectra.filter(place__gt=last)[:AT_ONCE]):
        yield from some
        last = some[-1].place


def for_engine(spectrum: Spectrum) -> build.Spectrum:
    version = spectrum.version
    return build.Spectrum(
        spectrum.annotation,
        spectrum.peaks,
        spectrum.peak_list.splash,
        id=spectrum.spectrum_id,
        usi=spectrum.usi,
        published=version.published_at,
        library=version.versioned_accession or "" if spectrum.number else "",
        licence=version.licence,
    )


def spectrum_response(spectrum: Spectrum, name: str) -> HttpResponse:
    """One spectrum as a file."""
    if name not in OF_ONE_SPECTRUM:
        raise NotFound(f"A spectrum can be had as: {', '.join(OF_ONE_SPECTRUM)}.")
    chosen = FORMATS[name]
    if name == "massbank":
        chosen = FORMATS["msp"]._replace(
            extension="txt", write=lambda some: (record_text(one).encode() for one in some)
        )
    file_name = f"{spectrum.spectrum_id or f'spectrum-{spectrum.place}'}.{chosen.extension}"
    headers = {"Content-Disposition": f'attachment; filename="{file_name}"'}
    return HttpResponse(chosen.write([for_engine(spectrum)]), chosen.media_type, headers=headers)


def template_response() -> HttpResponse:
    from validators.library.exports.template import template_workbook

    headers = {"Content-Disposition": 'attachment; filename="batch.xlsx"'}
    return HttpResponse(template_workbook(), _WORKBOOK, headers=headers)


def annotations_of(version: Version) -> Iterator[Annotation]:
    return (spectrum.annotation for spectrum in in_order(version, peaks=False))


def _write(name: str, version: Version, public: bool) -> Iterator[bytes]:
    """A stored spectrum holds nothing private, so the public and the authors get the same."""
    if name == "sheet":
        return write_sheet(annotations_of(version))
    return _in_blocks(FORMATS[name].write(map(for_engine, in_order(version, peaks=True))))


def _in_blocks(pieces: Iterable[bytes]) -> Iterator[bytes]:
    block = bytearray()
    for piece in pieces:
        block += piece
        if len(block) >= BLOCK_BYTES:
            yield bytes(block)
            block.clear()
    yield bytes(block)


EXPORTS = [
    Export(name, one.label, f".{one.extension}", one.media_type, partial(_write, name))
    for name, one in FORMATS.items()
]
