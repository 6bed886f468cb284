"""Fuzzes the zip and tar readers, up to the report: `python -m tests.fuzz.fuzz_archives FOLDER`.

The folder is filled with seeds, and keeps the corpus. libFuzzer's options, such as -max_total_time=60,
may follow.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["validators.archives", "validators.intake"]):
    from tests.support.files.archives import assert_survives, seed_archives
    from validators.archives import tar


def main():
    corpus = Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seed_archives()):
        (corpus / f"seed-{number}").write_bytes(seed)
    # Nearly every change to a tar header would otherwise end at its checksum.
    checked = tar.is_header
    tar.is_header = lambda block: checked(block) or (len(block) == tar.BLOCK and block[257:262] == b"ustar")
    atheris.Setup(sys.argv, assert_survives)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
