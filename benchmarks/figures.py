"""The table of figures, as it is printed and as it stands in the docs."""

import os
import platform
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from benchmarks.harness import GB, Line

PAGE = Path(__file__).resolve().parents[1] / "docs" / "performance.md"
HEAD = "| Name | Work | Metaboport | Beside | Ratio | Target | Met |\n" + "| --- " * 7 + "|"
_SECTION = re.compile(r"(?<=\n## Figures\n\n).*?(?=\n\n## )", re.S)


def machine() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / GB
    return (
        f"Measured on {os.cpu_count()} cores ({processor[1] if processor else platform.machine()}) "
        f"with {memory:.0f} GB of memory and Python {platform.python_version()}. "
        f"The load average at the start was {os.getloadavg()[0]:.1f}."
    )


def row(name: str, line: Line) -> str:
    *cells, met = line
    verdict = "" if met is None else "yes" if met else "**no**"
    return f"| `{name}` | {' | '.join(cells)} | {verdict} |"


def recorded(page: str, caption: str, rows: Mapping[str, Sequence[str]], names: Sequence[str]) -> str:
    """The page with the new rows in its table. The benchmarks that did not run keep theirs."""
    earlier = _SECTION.findall(page)[0].splitlines()
    table = [
        text
        for name in names
        for text in rows.get(name) or (t for t in earlier if t.startswith(f"| `{name}`"))
    ]
    return _SECTION.sub(lambda _: "\n".join([caption, "", HEAD, *table]), page, count=1)
