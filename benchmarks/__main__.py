"""Runs the benchmarks, and prints their table as Markdown."""

import argparse
import os
import platform
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path

from benchmarks import deposits, engine, pages
from benchmarks.harness import Bench, Line

BENCHMARKS: dict[str, Callable[[Bench], Iterator[Line]]] = {
    "start": engine.start,
    "facts": engine.facts,
    "sdrf": engine.sdrf,
    "library": engine.library,
    "zip": deposits.study_zip,
    "large-file": deposits.large_file,
    "many-files": deposits.many_files,
    "findings": deposits.findings,
    "library-site": deposits.library,
    "pages": pages.pages,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"of {', '.join(BENCHMARKS)}; by default all"
    )
    parser.add_argument("--scale", type=float, default=1, help="times the usual sizes; try 0.05")
    parser.add_argument("--folder", type=Path, help="keep the generated data here, for the next run")
    options = parser.parse_args()
    if unknown := set(options.names) - BENCHMARKS.keys():
        parser.error(f"there is no benchmark {min(unknown)}")
    with ExitStack() as stack:
        folder = options.folder or Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="metaboport-"))
        )
        folder.mkdir(parents=True, exist_ok=True)
        print(f"{os.cpu_count()} cores, Python {platform.python_version()}, scale {options.scale:g}\n")
        print("| Work | Metaboport | Beside | Ratio | Target | Met |\n| --- | --- | --- | --- | --- | --- |")
        for name in options.names or BENCHMARKS:
            start = time.monotonic()
            for *cells, met in BENCHMARKS[name](Bench(folder.resolve(), options.scale)):
                verdict = "" if met is None else "yes" if met else "**no**"
                print("|", *(f"{cell} |" for cell in (*cells, verdict)), flush=True)
            print(f"({name} took {time.monotonic() - start:.0f} s)", file=sys.stderr)


if __name__ == "__main__":
    main()
