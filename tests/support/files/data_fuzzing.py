"""What must hold for any bytes at all. The property tests and the fuzzer share it."""

import gzip
import io
import json
from contextlib import suppress

from tests.support.files.spectra import cdf, inspect, mgf, mzml, mzxml, run
from validators.datafiles.facts import Damage
from validators.datafiles.index import ScanLookup, chromatogram, load_scans
from validators.datafiles.peaks import read_peaks

_MZML = mzml(run(2), location="file:///C:/Users/labuser/data")
SEEDS = [
    _MZML,
    _MZML.replace(b"MS:1000574", b"MS:1002746"),
    _MZML.replace(b"MS:1000133", b"IMS:1000080").replace(b"MS:1000523", b"IMS:1000102"),
    _MZML.replace(b"<run", b"<!-- c --><![CDATA[d]]><?p i?><run"),
    gzip.compress(_MZML, mtime=0),
    mzxml(run(2), compress=True, nested=True),
    mgf(run(2)),
    mgf(run(1)).decode().encode("utf-16"),
    cdf(run(2)),
    cdf(run(2), records=True, version=2, totals=False),
    b'<nmrML><instrumentConfiguration><cvParam name="a"/></instrumentConfiguration>'
    b"<fidData>AAAA</fidData></nmrML>",
    b"\x01\xa1" + "Finnigan\0C:\\DOCUME~1\\lab\\x\0".encode("utf-16-le"),
]


def exercise(data):
    """Nothing raises, and whatever comes out can be stored as JSON in PostgreSQL."""
    facts, index = inspect(data)
    scans = load_scans(index or b"")
    assert (facts.size, len(scans)) == (len(data), facts.spectra)
    text = json.dumps(
        [facts.to_json(), list(scans), chromatogram(scans)], allow_nan=False, ensure_ascii=False
    )
    assert b"\\u0000" not in text.encode().replace(b"\\\\", b"")
    ScanLookup(scans).find("scan=1")
    with suppress(Damage):
        for _, masses, intensities in read_peaks(io.BytesIO(data), facts, [1, 2]):
            assert len(masses) == len(intensities)
