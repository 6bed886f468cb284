"""Builds small spectral-library batches. Every spectrum is invented."""

import base64
import struct

from validators.library.columns import COLUMNS

CAFFEINE = {
    "COMPOUND_NAME": "Caffeine",
    "SMILES": "CN1C=NC2=C1C(=O)N(C(=O)N2C)C",
    "INCHI": "InChI=1S/C8H10N4O2/c1-10-4-9-6-5(10)7(13)12(3)8(14)11(6)2/h4H,1-3H3",
    "CASNUMBER": "58-08-2",
}
CREATINE = {
    "COMPOUND_NAME": "Creatine",
    "SMILES": "CN(CC(O)=O)C(N)=N",
    "INCHI": "N/A",
    "CASNUMBER": "57-00-1",
}
NO_STRUCTURE = {"SMILES": "N/A", "INCHI": "N/A", "CASNUMBER": "N/A"}
PEAKS = [(110.0713, 120.0), (138.0662, 1000.0), (195.0877, 450.0)]
CREATINE_PEAKS = [(44.0495, 300.0), (90.055, 1000.0), (132.0768, 610.0)]


def row(**cells):
    """A right row for scan 1 of run.mgf, with the given cells changed."""
    required = {
        "FILENAME": "run.mgf",
        "INSTRUMENT": "Orbitrap",
        "IONSOURCE": "LC-ESI",
        "EXTRACTSCAN": "1",
        "DATACOLLECTOR": "Example Researcher",
        "ADDUCT": "M+H",
        "PI": "Example Lab",
    }
    return {name: column.default for name, column in COLUMNS.items()} | required | CAFFEINE | cells


def sheet(*rows, columns=tuple(COLUMNS)):
    lines = [columns, *([cells.get(name, "x") for name in columns] for cells in rows)]
    return "".join("\t".join(line) + "\n" for line in lines)


def scan(number=1, precursor=195.0877, peaks=PEAKS, **details):
    """`details` may hold `level`, `polarity` (1 or -1), `charge` and `native_id`."""
    return {"number": number, "precursor": precursor, "peaks": peaks, **details}


def mgf(*scans):
    records = []
    for one in scans:
        fields = {"PEPMASS": one["precursor"], "SCANS": one["number"], "CHARGE": one.get("charge")}
        lines = [f"{name}={value}" for name, value in fields.items() if value is not None]
        lines += [f"{mz} {intensity}" for mz, intensity in one["peaks"]]
        records.append("\n".join(["BEGIN IONS", *lines, "END IONS\n\n"]))
    return "".join(records)


def _param(accession, name, value=""):
    return f'<cvParam cvRef="MS" accession="MS:{accession}" name="{name}" value="{value}"/>'


def _array(values, accession, name):
    data = base64.b64encode(struct.pack(f"<{len(values)}d", *values)).decode()
    params = _param(1000523, "64-bit float") + _param(1000576, "no compression") + _param(accession, name)
    return f'<binaryDataArray encodedLength="{len(data)}">{params}<binary>{data}</binary></binaryDataArray>'


def _spectrum(index, one):
    native_id = one.get("native_id", f"scan={one['number']}")
    polarity = (1000130, "positive scan") if one.get("polarity", 1) > 0 else (1000129, "negative scan")
    ion = _param(1000744, "selected ion m/z", one["precursor"])
    ion += _param(1000041, "charge state", one["charge"]) if "charge" in one else ""
    precursor = (
        f'<precursorList count="1"><precursor><selectedIonList count="1"><selectedIon>{ion}</selectedIon>'
        "</selectedIonList><activation/></precursor></precursorList>"
    )
    return (
        f'<spectrum index="{index}" id="{native_id}" defaultArrayLength="{len(one["peaks"])}">'
        f"{_param(1000511, 'ms level', one.get('level', 2))}{_param(*polarity)}"
        f'{precursor if one["precursor"] else ""}<binaryDataArrayList count="2">'
        f"{_array([peak[0] for peak in one['peaks']], 1000514, 'm/z array')}"
        f"{_array([peak[1] for peak in one['peaks']], 1000515, 'intensity array')}"
        "</binaryDataArrayList></spectrum>\n"
    )


def mzml(*scans):
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">\n'
        f'<run id="synthetic"><spectrumList count="{len(scans)}">\n'
        f"{''.join(_spectrum(index, one) for index, one in enumerate(scans))}</spectrumList></run></mzML>\n"
    )


def batch(*rows, **files):
    """The files of a batch by name: `run_mzML=…` gives run.mzML. By default, one caffeine spectrum."""
    named = {".".join(name.rsplit("_", 1)): content for name, content in files.items()}
    return {"batch.tsv": sheet(*rows or [row()])} | (named or {"run.mgf": mgf(scan())})


def two_compounds(**caffeine):
    return batch(
        row(**caffeine),
        row(EXTRACTSCAN="2", **CREATINE),
        run_mgf=mgf(scan(), scan(2, 132.0768, CREATINE_PEAKS)),
    )


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder
