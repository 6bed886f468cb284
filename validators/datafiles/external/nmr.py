"""A one-dimensional NMR spectrum, through nmrglue. Each reader gives one record, of ppm and intensities."""

import zlib
from base64 import b64decode
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

Spectrum = Iterator[tuple[dict[str, Any], Any, Any]]
PROCESSED = "As it was processed on the spectrometer."
TRANSFORMED = "The Fourier transform of the FID, as magnitudes and without a reference for the shift."
_LINE_BROADENING_HZ = 0.3
_WATER_PPM = 4.7


def read_bruker(folder: Path) -> Spectrum:
    import nmrglue

    for real_part in sorted(folder.glob("pdata/*/1r")):
        settings, values = nmrglue.bruker.read_pdata(str(real_part.parent))
        own = settings["procs"]
        yield {"how": PROCESSED}, own["OFFSET"] - np.linspace(0, own["SW_p"] / own["SF"], len(values)), values
        return
    settings, fid = nmrglue.bruker.read(str(folder), bin_file="fid", read_pulseprogram=False)
    own = settings["acqus"]
    fid = nmrglue.bruker.remove_digital_filter(settings, fid)
    yield from _transformed(fid, own["SW_h"], own["BF1"], own["O1"] / own["BF1"])


def read_varian(folder: Path) -> Spectrum:
    import nmrglue

    settings, fid = nmrglue.varian.read(str(folder))
    width, frequency = (float(settings["procpar"][name]["values"][0]) for name in ("sw", "sfrq"))
    yield from _transformed(np.conj(np.atleast_2d(fid)[0]), width, frequency, _WATER_PPM)


def read_nmrml(path: Path) -> Spectrum:
    root = ElementTree.parse(path).getroot()
    fid, width, frequency = (
        next(root.iterfind(f".//{{*}}{name}")) for name in ("fidData", "sweepWidth", "irradiationFrequency")
    )
    data, form = b64decode(fid.text or ""), fid.get("byteFormat", "").lower()
    data = zlib.decompress(data) if fid.get("compressed") == "true" else data
    codes = {"java.lang.integer": ">i4", "java.lang.long": ">i8", "integer32": "<i4", "complex64": "<f4"}
    values = np.frombuffer(data, next((code for name, code in codes.items() if name in form), "<f8"))
    hertz = float(frequency.attrib["value"])
    megahertz = hertz / 1e6 if hertz > 1e6 else hertz
    yield from _transformed(
        values[::2] + 1j * values[1::2], float(width.attrib["value"]), megahertz, _WATER_PPM
    )


def _transformed(fid: Any, width: float, megahertz: float, middle: float) -> Spectrum:
    from nmrglue import proc_base

    values = np.abs(proc_base.fft(proc_base.em(fid, _LINE_BROADENING_HZ / width)))
    yield {"how": TRANSFORMED}, middle + np.linspace(-0.5, 0.5, len(values)) * width / megahertz, values
