"""Runs the benchmarks, and prints their table as Markdown."""

import argparse
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from benchmarks import (
    deposits,
    engine,
    figures,
    grid,
    importing,
    large_maf,
    pages,
    quality,
    search,
    transfers,
)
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
    "search": search.search,
    "pages": pages.pages,
    "grid": grid.grid,
    "maf": large_maf.maf_check,
    "maf-site": large_maf.maf_site,
    "import": importing.importing,
    "quality": quality.speed,
    "quality-rates": quality.rates,
    "loose-files": transfers.loose_files,
    "slow-transfers": transfers.slow_transfers,
}


def _on_full_stack(name: str) -> Callable[[Bench], Iterator[Line]]:
    return lambda bench: BENCHMARKS[name](replace(bench, stack="full"))


BENCHMARKS |= {f"{name}-full": _on_full_stack(name) for name in ("zip", "maf-site", "pages")}


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"of {', '.join(BENCHMARKS)}; by default all"
    )
    parser.add_argument("--scale", type=float, default=1, help="times the usual sizes; try 0.05")
    parser.add_argument("--folder", type=Path, help="keep the generated data here, for the next run")
    parser.add_argument("--record", action="store_true", help="put the figures into docs/performance.md")
    options = parser.parse_args()
    if unknown := set(options.names) - BENCHMARKS.keys():
        parser.error(f"there is no benchmark {min(unknown)}")
    return options


def _measure(name: str, bench: Bench) -> list[str]:
    """No rows if it fails, so that the others still run."""
    start, rows = time.monotonic(), []
    try:
        for line in BENCHMARKS[name](bench):
            rows.append(figures.row(name, line))
            print(rows[-1], flush=True)
    except Exception:
        traceback.print_exc()
        return []
    print(f"({name} took {time.monotonic() - start:.0f} s)", file=sys.stderr)
    return rows


def main() -> int:
    options, caption = _options(), figures.machine()
    print(caption, figures.HEAD, sep="\n\n", flush=True)
    with ExitStack() as stack:
        folder = options.folder or Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="metaboport-"))
        )
        folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(folder.resolve(), options.scale)
        rows = {name: _measure(name, bench) for name in options.names or BENCHMARKS}
    if options.record:
        page = figures.PAGE.read_text(encoding="utf-8")
        figures.PAGE.write_text(figures.recorded(page, caption, rows, list(BENCHMARKS)), encoding="utf-8")
    if failed := [name for name in rows if not rows[name]]:
        print(f"These failed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
