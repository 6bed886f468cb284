"""A batch for a spectral library: each row has a structure of its own, and a scan that fits it."""

from collections.abc import Iterator
from itertools import islice, product
from pathlib import Path

import numpy as np
from rdkit import Chem, rdBase
from rdkit.Chem.rdMolDescriptors import CalcExactMolWt

from benchmarks.data.mzml import Peaks, random_peaks, write_mzml
from benchmarks.data.study import example_rows, tsv

PROTON = 1.007276
PEAKS = 60
GROUPS = ("O", "N", "C", "CC", "OC", "F", "Cl", "CO", "C(=O)O", "C(N)=O", "NC(C)=O", "SC", "CCO", "C#N")


def _structures() -> Iterator[str]:
    """Substituted flavones, which are about as large as the compounds of real libraries."""
    for groups in product(GROUPS, repeat=5):
        yield "O=c1c({})c(-c2ccc({})c({})c2)oc2cc({})cc({})c12".format(*groups)


def write_library(folder: Path, count: int, files: int) -> None:
    folder.mkdir()
    rdBase.DisableLog("rdApp.warning")
    headings, first, *_ = example_rows("library/batch.tsv")
    rows, structures, random = [headings], _structures(), np.random.default_rng(2)
    for file in range(files):
        name = f"plate_{file + 1:04}"
        spectra: list[tuple[Peaks, float | None]] = []
        for smiles in islice(structures, count // files):
            molecule = Chem.MolFromSmiles(smiles)
            precursor = CalcExactMolWt(molecule) + PROTON
            spectra.append((random_peaks(random, PEAKS, precursor), precursor))
            own = {
                "FILENAME": f"{name}.mzML",
                "COMPOUND_NAME": f"Example flavone {len(rows)}",
                "EXTRACTSCAN": str(len(spectra)),
                "SMILES": smiles,
                "INCHI": Chem.MolToInchi(molecule),
                "CASNUMBER": "N/A",
            }
            rows.append([own.get(heading, cell) for heading, cell in zip(headings, first, strict=True)])
        with (folder / f"{name}.mzML").open("wb") as stream:
            write_mzml(stream, name, spectra)
    (folder / "batch.tsv").write_bytes(tsv(rows))
