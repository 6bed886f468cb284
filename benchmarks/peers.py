"""The other libraries. Each function gives its seconds, imports left out, and the spectra that it saw."""

import logging
from pathlib import Path

from benchmarks.harness import timed


def pymzml_pass(path: Path) -> tuple[float, int]:
    """Reads MS levels, and decodes no array."""
    import pymzml

    return timed(lambda: sum(bool(spectrum.ms_level) for spectrum in pymzml.run.Reader(str(path))))


def pyteomics_pass(path: Path) -> tuple[float, int]:
    """Reads MS levels, and decodes no array."""
    from pyteomics import mzml

    def read() -> int:
        with mzml.MzML(str(path), use_index=False, decode_binary=False) as spectra:
            return sum("ms level" in spectrum for spectrum in spectra)

    return timed(read)


def pyopenms_pass(path: Path) -> tuple[float, int]:
    """Loads the file with its peaks, on every core."""
    import pyopenms

    experiment = pyopenms.MSExperiment()
    seconds, _ = timed(lambda: pyopenms.MzMLFile().load(str(path), experiment))
    return seconds, experiment.getNrSpectra()


def matchms_round_trip(source: Path, target: Path) -> tuple[float, int]:
    from matchms.exporting import save_as_mgf
    from matchms.importing import load_from_mgf

    logging.getLogger("matchms").setLevel(logging.ERROR)

    def load_and_save() -> int:
        spectra = list(load_from_mgf(str(source)))
        save_as_mgf(spectra, str(target))
        return len(spectra)

    return timed(load_and_save)
