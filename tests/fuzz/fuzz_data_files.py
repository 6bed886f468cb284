"""Fuzzes the data file readers: `python -m tests.fuzz.fuzz_data_files -max_total_time=60`."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris

with atheris.instrument_imports(include=["validators"]):
    from tests.support.files.data_fuzzing import SEEDS, exercise

if __name__ == "__main__":
    with TemporaryDirectory() as corpus:
        for number, seed in enumerate(SEEDS):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, "-timeout=10", corpus], exercise)
        atheris.Fuzz()
