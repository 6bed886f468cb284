"""Lists the files that paths on the command line stand for."""

import os
import stat
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from validators.archives.member import ArchiveError
from validators.archives.names import clean_path, decode_name, is_incidental, is_junk, printable
from validators.intake import rules
from validators.intake.model import Problem


class LocalFile(NamedTuple):
    name: str
    """As if it had been dragged onto the page: a folder's files start with the folder's name."""
    path: Path
    size: int = 0
    problem: Problem | None = None


def local_files(paths: Sequence[Path]) -> list[LocalFile]:
    """Hidden files within folders are left out. Links are followed, but never in a circle."""
    given = [Path(os.path.abspath(path)) for path in paths]  # noqa: PTH100 (`resolve` would rename a link)
    found: list[LocalFile] = []
    for path, name in _distinct_names(list(dict.fromkeys(given))):
        found += _walk(path, name)
    return found


def top_of(paths: Sequence[Path], files: Sequence[LocalFile]) -> str:
    """A lone folder is the submission itself, so its name is no part of any path."""
    if len(paths) == 1 and files and "/" in files[0].name:
        return files[0].name.partition("/")[0] + "/"
    return ""


def _distinct_names(paths: list[Path]) -> Iterator[tuple[Path, str]]:
    """`a/x.txt` and `b/x.txt` keep their folders, or one would replace the other unchecked."""
    namesakes: dict[str, list[Path]] = {}
    for path in paths:
        namesakes.setdefault(path.name, []).append(path)
    for path in paths:
        others = namesakes[path.name]
        name = path.relative_to(os.path.commonpath(others)).as_posix() if len(others) > 1 else path.name
        yield path, (name.lstrip(".") if path.is_dir() else name) or "files"


def _walk(root: Path, root_name: str) -> Iterator[LocalFile]:
    # Each path comes with the folders above it, since a link to any of them leads back here.
    waiting = [
        (
            root,
            root_name,
            tuple(
                _identity(folder.stat()) for folder in Path(os.path.realpath(root)).parents if folder.exists()
            ),
        )
    ]
    while waiting:
        path, raw_name, above = waiting.pop()
        name = decode_name(os.fsencode(raw_name))
        try:
            status = path.stat()
            identity = _identity(status)
            if stat.S_ISREG(status.st_mode):
                yield LocalFile(clean_path(name), path, status.st_size)
            elif not stat.S_ISDIR(status.st_mode):
                raise OSError(0, "It is not an ordinary file")
            elif identity not in above:
                children = sorted((child.name for child in path.iterdir()), reverse=True)
                waiting += [
                    (path / child, f"{raw_name}/{child}", (*above, identity))
                    for child in children
                    if not child.startswith(".") and not is_junk(child)
                ]
        except OSError as failure:
            if not is_incidental(name):
                yield LocalFile(printable(name), path, problem=unreadable(failure))
        except ArchiveError as error:
            yield LocalFile(printable(name), path, problem=Problem(rules.BAD_NAME.id, error.message))


def _identity(status: os.stat_result) -> tuple[int, int]:
    return status.st_dev, status.st_ino


def unreadable(failure: OSError) -> Problem:
    return Problem(rules.UNREADABLE_FILE.id, f"{str(failure.strerror or failure).rstrip('.')}.")
