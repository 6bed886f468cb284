"""A Python that has the runtime requirements and nothing else, so that no test package can hide a gap."""

import atexit
import shutil
import sysconfig
import tempfile
import venv
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement

from tests.support.environment import ROOT


def runtime_requirements():
    listed = map(Requirement, (ROOT / "requirements.txt").read_text().splitlines())
    return [one for one in listed if one.marker is None or one.marker.evaluate()]


@cache
def runtime_python():
    """Both requirements files pin the same versions, so the installed packages are linked, not fetched."""
    folder = Path(tempfile.mkdtemp(prefix="metaboport-runtime-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    for name in ("metaboport", *(one.name for one in runtime_requirements())):
        installed = distribution(name)
        for top in {file.parts[0] for file in installed.files} - {"..", "__pycache__"}:
            if not (packages / top).exists():
                (packages / top).symlink_to(installed.locate_file(top))
    return folder / "bin" / "python"


def metaboport(*arguments):
    return [runtime_python(), "-m", "portal.cli", *arguments]
