"""The process that reads one run. It writes records: a line of JSON, then two arrays of as many numbers."""

import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from validators.children import cap_this_process
from validators.datafiles.external.images import read_image
from validators.datafiles.external.nmr import read_bruker, read_nmrml, read_varian

Record = tuple[dict[str, Any], Any, Any]
_SIGNS = {"positive": 1, "+": 1, "negative": -1, "-": -1}
_MZ_STEP = 0.2


def read_thermo(path: Path) -> Iterator[Record]:
    import openmassspec_io

    run = openmassspec_io.run_info(str(path))
    yield {"instrument": run.instrument_name, "acquired": run.start_timestamp}, (), ()
    for scan in openmassspec_io.iter_spectra(str(path)):
        precursor = scan.precursor or {}
        facts = {
            "id": scan.native_id,
            "number": scan.scan_number,
            "level": scan.ms_level,
            "polarity": _SIGNS.get(scan.polarity, 0),
            "seconds": scan.retention_time_sec,
            "precursor": precursor.get("selected_mz"),
            "charge": precursor.get("charge"),
            "total": scan.total_ion_current,
            "range": [scan.low_mz, scan.high_mz],
        }
        yield facts, scan.mz, scan.intensity


def read_folder(path: Path) -> Iterator[Record]:
    """Waters and Agilent ChemStation. Of each polarity, the function with the most masses is the survey."""
    import rainbow

    parts = [part for part in rainbow.read(str(path), bin_width=_MZ_STEP).datafiles if part.detector == "MS"]
    by_width = sorted(parts, key=lambda part: len(part.ylabels))
    surveys = {_SIGNS.get(part.metadata.get("polarity"), 0): part for part in by_width}
    scans = [(time, sign, row) for sign, part in surveys.items() for row, time in enumerate(part.xlabels)]
    yield {}, (), ()
    for minutes, sign, row in sorted(scans):
        masses, heights = surveys[sign].ylabels, surveys[sign].data[row]
        facts = {"level": 1, "polarity": sign, "seconds": 60 * float(minutes), "total": float(heights.sum())}
        yield (
            facts | {"range": [float(masses[0]), float(masses[-1])]},
            masses[heights > 0],
            heights[heights > 0],
        )


READERS = {
    "thermo": read_thermo,
    "folder": read_folder,
    "bruker": read_bruker,
    "varian": read_varian,
    "nmrml": read_nmrml,
    "image": read_image,
}


def main() -> None:
    request = json.load(sys.stdin)
    cap_this_process(request["memory"], request["seconds"])
    wanted = request["wanted"] and set(request["wanted"])
    # The libraries print, which must not get between the records.
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)
        for number, (facts, x, y) in enumerate(READERS[request["reader"]](Path(request["path"]))):
            is_sent = wanted is None or number in wanted
            output.write(json.dumps(facts | {"points": len(x), "sent": len(x) * is_sent}).encode() + b"\n")
            if is_sent:
                output.write(np.array([x, y], "<f8").tobytes())


if __name__ == "__main__":
    main()
