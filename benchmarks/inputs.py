"""The generated files, by the size that a benchmark asks for."""

from pathlib import Path

from benchmarks.data.mzml import run_of, write_mzml
from benchmarks.data.study import sdrf_rows, write_sheets, write_study_zip
from benchmarks.harness import MB, Bench

SPECTRA_PER_FILE = 100
# A hundred of these deflate to 2 GB.
RUN_BYTES = 40 * MB


def mzml(bench: Bench, size: int) -> Path:
    size = bench.scaled(size)

    def write(path: Path) -> None:
        with path.open("wb") as stream:
            write_mzml(stream, "run", run_of(size))

    return bench.generated(f"run-{size}.mzML", write)


def sheets(bench: Bench, rows: int) -> Path:
    return bench.generated(f"sheets-{rows}", lambda path: write_sheets(path, sdrf_rows(rows)))


def study_zip(bench: Bench, files: int, file_size: int, metabolites: int = 0) -> Path:
    name = f"study-{files}-{file_size}-{metabolites}.zip"
    return bench.generated(name, lambda path: write_study_zip(path, files, file_size, metabolites))


def library(bench: Bench, files: int) -> Path:
    from benchmarks.data.library import write_library

    return bench.generated(
        f"library-{files}", lambda path: write_library(path, files * SPECTRA_PER_FILE, files)
    )
