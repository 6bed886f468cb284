"""Writers of small, valid data files with invented spectra."""

import struct
import zlib
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from xml.sax.saxutils import quoteattr

from validators.datafiles.inspector import Inspector


@dataclass(frozen=True)
class Spectrum:
    """Without a `number` it takes its position; without `seconds`, its position times ten."""

    peaks: Sequence[tuple[float, float]] = ((110.0713, 120.0), (138.0662, 1000.0), (195.0877, 450.0))
    ms_level: int = 1
    polarity: str | None = "positive"
    precursor_mz: float | None = None
    charge: int | None = None
    seconds: float | None = None
    number: int | None = None
    native_id: str | None = None


def run(count=4, *, polarity="positive", seed=0):
    """Survey and fragment spectra by turns. Another seed gives other bytes."""
    return [
        Spectrum(
            peaks=[(100.0 + 12.5 * peak + at, 100.0 * (peak + 1) + seed) for peak in range(3 + at % 3)],
            ms_level=1 + at % 2,
            polarity=polarity,
            precursor_mz=195.0877 if at % 2 else None,
            charge=1 if at % 2 else None,
        )
        for at in range(count)
    ]


def inspect(data, **options):
    """The `Inspection` of these bytes."""
    inspector = Inspector(**options)
    inspector.feed(data)
    return inspector.finish()


def _numbered(spectra):
    for position, spectrum in enumerate(run() if spectra is None else spectra, 1):
        number = position if spectrum.number is None else spectrum.number
        yield number, 10.0 * position if spectrum.seconds is None else spectrum.seconds, spectrum


def _total(spectrum):
    return sum(intensity for _, intensity in spectrum.peaks)


def _base64(values, order, bits, compress):
    data = struct.pack(f"{order}{len(values)}{'d' if bits == 64 else 'f'}", *values)
    return b64encode(zlib.compress(data) if compress else data).decode()


def cv_param(code, name, value="", unit=""):
    return f'<cvParam cvRef="MS" accession="MS:{code}" name="{name}" value="{value}"{unit}/>\n'


def _mzml_array(kind, values, bits, compress):
    text = _base64(values, "<", bits, compress)
    precision = cv_param(1000523 if bits == 64 else 1000521, f"{bits}-bit float")
    packing = cv_param(1000574, "zlib compression") if compress else cv_param(1000576, "no compression")
    return (
        f'<binaryDataArray encodedLength="{len(text)}">\n{precision}{packing}{kind}'
        f"<binary>{text}</binary>\n</binaryDataArray>\n"
    )


def _mzml_spectrum(index, number, seconds, spectrum, bits, compress):
    masses, intensities = [mz for mz, _ in spectrum.peaks], [height for _, height in spectrum.peaks]
    native_id = quoteattr(spectrum.native_id or f"controllerType=0 controllerNumber=1 scan={number}")
    text = f'<spectrum index="{index}" id={native_id} defaultArrayLength="{len(masses)}">\n'
    text += cv_param(1000511, "ms level", spectrum.ms_level) + cv_param(1000127, "centroid spectrum")
    if spectrum.polarity:
        text += cv_param(1000130 if spectrum.polarity == "positive" else 1000129, f"{spectrum.polarity} scan")
    text += cv_param(1000285, "total ion current", _total(spectrum))
    if masses:
        text += cv_param(1000528, "lowest observed m/z", min(masses))
        text += cv_param(1000527, "highest observed m/z", max(masses))
    unit = ' unitCvRef="UO" unitAccession="UO:0000010" unitName="second"'
    text += (
        f'<scanList count="1"><scan>{cv_param(1000016, "scan start time", seconds, unit)}</scan></scanList>\n'
    )
    if spectrum.precursor_mz:
        ion = cv_param(1000744, "selected ion m/z", spectrum.precursor_mz)
        ion += cv_param(1000041, "charge state", spectrum.charge) if spectrum.charge else ""
        text += (
            f'<precursorList count="1"><precursor><selectedIonList count="1"><selectedIon>{ion}</selectedIon>'
            f"</selectedIonList><activation>{cv_param(1000133, 'collision-induced dissociation')}"
            "</activation></precursor></precursorList>\n"
        )
    text += '<binaryDataArrayList count="2">\n'
    text += _mzml_array(cv_param(1000514, "m/z array"), masses, bits, compress)
    text += _mzml_array(cv_param(1000515, "intensity array"), intensities, bits, compress)
    return text + "</binaryDataArrayList>\n</spectrum>\n"


def mzml(spectra=None, *, bits=64, compress=True, location="file:///D:/data", name="run"):
    body = [_mzml_spectrum(at, *item, bits, compress) for at, item in enumerate(_numbered(spectra))]
    return f"""<?xml version="1.0" encoding="utf-8"?>
<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">
<cvList count="2"><cv id="MS" fullName="PSI-MS" version="4.1.0" URI="psi-ms.obo"/>
<cv id="UO" fullName="Unit Ontology" URI="uo.obo"/></cvList>
<fileDescription><fileContent>{cv_param(1000579, "MS1 spectrum")}</fileContent>
<sourceFileList count="1"><sourceFile id="source" name="{name}.raw" location={quoteattr(location)}/>
</sourceFileList></fileDescription>
<softwareList count="1"><software id="writer" version="1">
{cv_param(1000799, "custom unreleased software tool", "example")}</software></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="instrument">
{cv_param(1001911, "Q Exactive")}</instrumentConfiguration></instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="conversion">
<processingMethod order="0" softwareRef="writer">{cv_param(1000544, "Conversion to mzML")}</processingMethod>
</dataProcessing></dataProcessingList>
<run id="{name}" defaultInstrumentConfigurationRef="instrument">
<spectrumList count="{len(body)}" defaultDataProcessingRef="conversion">
{"".join(body)}</spectrumList>
</run>
</mzML>
""".encode()


def mzxml(spectra=None, *, bits=64, compress=False, nested=False):
    """With `nested`, each fragment scan lies within the survey scan before it."""
    body, closing, count = "", "", 0
    for number, seconds, spectrum in _numbered(spectra):
        count += 1
        if spectrum.ms_level == 1:
            body, closing = body + closing, ""
        polarity = {"positive": "+", "negative": "-", None: "any"}[spectrum.polarity]
        body += (
            f'<scan num="{number}" msLevel="{spectrum.ms_level}" peaksCount="{len(spectrum.peaks)}" '
            f'polarity="{polarity}" retentionTime="PT{seconds}S" totIonCurrent="{_total(spectrum)}">\n'
        )
        if spectrum.precursor_mz:
            charge = f' precursorCharge="{spectrum.charge}"' if spectrum.charge else ""
            body += f'<precursorMz precursorIntensity="0"{charge}>{spectrum.precursor_mz}</precursorMz>\n'
        text = _base64([value for peak in spectrum.peaks for value in peak], ">", bits, compress)
        body += (
            f'<peaks compressionType="{"zlib" if compress else "none"}" precision="{bits}" '
            f'byteOrder="network" contentType="m/z-int">{text}</peaks>\n'
        )
        if nested and spectrum.ms_level == 1:
            closing = "</scan>\n"
        else:
            body += "</scan>\n"
    return f"""<?xml version="1.0" encoding="ISO-8859-1"?>
<mzXML xmlns="http://sashimi.sourceforge.net/schema_revision/mzXML_3.2">
<msRun scanCount="{count}">
<msInstrument><msModel category="msModel" value="Q Exactive"/></msInstrument>
{body}{closing}</msRun>
</mzXML>
""".encode()


def mgf(spectra=None, *, scans=True):
    lines = []
    for number, seconds, spectrum in _numbered(spectra):
        lines += ["BEGIN IONS", f"MSLEVEL={spectrum.ms_level}", f"RTINSECONDS={seconds}"]
        if spectrum.precursor_mz:
            lines.append(f"PEPMASS={spectrum.precursor_mz}")
        if spectrum.charge:
            lines.append(f"CHARGE={abs(spectrum.charge)}{'-' if spectrum.polarity == 'negative' else '+'}")
        if spectrum.polarity:
            lines.append(f"IONMODE={spectrum.polarity}")
        if scans:
            lines.append(f"SCANS={number}")
        lines += [*(f"{mz} {intensity}" for mz, intensity in spectrum.peaks), "END IONS", ""]
    return "\n".join(lines).encode()


def cdf(spectra=None, *, records=False, version=1, totals=True):
    """ANDI-MS. With `records` the points lie along the unlimited dimension; version 2 has 64-bit offsets."""
    _, times, spectra = zip(*_numbered(spectra), strict=True)
    counts = [len(spectrum.peaks) for spectrum in spectra]
    points = [peak for spectrum in spectra for peak in spectrum.peaks]
    starts = [0]
    for count in counts[:-1]:
        starts.append(starts[-1] + count)
    variables = [
        ("scan_acquisition_time", 0, "d", times),
        ("total_intensity", 0, "d", [_total(spectrum) if totals else -9999 for spectrum in spectra]),
        ("scan_index", 0, "i", starts),
        ("point_count", 0, "i", counts),
        ("mass_values", 1, "f", [mz for mz, _ in points]),
        ("intensity_values", 1, "f", [intensity for _, intensity in points]),
    ]
    arrays = [struct.pack(f">{len(values)}{code}", *values) for _, _, code, values in variables]
    sizes = [len(array) for array in arrays]
    if records:
        arrays[4:], sizes[4:] = [b"".join(struct.pack(">ff", *point) for point in points)], [4, 4]

    def integers(*values):
        return struct.pack(f">{len(values)}i", *values)

    def text(value):
        return integers(len(value)) + value.encode() + bytes(-len(value) % 4)

    def header(begin):
        data = b"CDF" + bytes([version]) + integers(len(points) if records else 0, 10, 2)
        data += text("scan_number") + integers(len(spectra))
        data += text("point_number") + integers(0 if records else len(points))
        data += integers(12, 1) + text("test_ionization_polarity") + integers(2)
        data += text(f"{spectra[0].polarity or 'unknown'} polarity".title()) + integers(11, len(variables))
        for (name, dimension, code, _), size in zip(variables, sizes, strict=True):
            data += text(name) + integers(1, dimension, 0, 0, {"i": 4, "f": 5, "d": 6}[code], size)
            data += begin.to_bytes(4 * version, "big")
            begin += size
        return data

    return header(len(header(0))) + b"".join(arrays)
