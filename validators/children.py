"""Child processes with capped memory and time, for libraries that a file can make crash or run away."""

import os
import sys
from contextlib import suppress
from pathlib import Path


def child_command(module: str) -> list[str]:
    # -P keeps the current folder, which may hold the user's files, off the import path.
    return [sys.executable, "-P", "-m", module]


def child_environment() -> dict[str, str]:
    path = [str(Path(__file__).parents[1]), *filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))]
    # Each further thread of NumPy reserves address space, which counts towards the cap.
    return os.environ | {
        "PYTHONPATH": os.pathsep.join(path),
        "RUST_BACKTRACE": "0",
        "OPENBLAS_NUM_THREADS": "1",
    }


def cap_this_process(memory: int, seconds: int) -> None:
    if sys.platform == "win32":
        return
    import resource

    for kind, most in (resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, memory), (resource.RLIMIT_CPU, seconds):
        # This fails where a lower cap is already in force.
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (most, resource.getrlimit(kind)[1]))
