"""The steps of `metaboport download`. No name that a server gives is trusted."""

import hashlib
import itertools
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple
from urllib.parse import quote

from portal.cli.remote.client import Portal, Refused
from portal.cli.remote.options import Failure, note
from portal.cli.remote.transfers import PIECE, Position, amount, transfer

ACCESSION = re.compile(r"[A-Z]+[0-9]+(\.[0-9]+)?")
UNFINISHED = ".metaboport-unfinished"


class Wanted(NamedTuple):
    name: str
    size: int
    sha256: str
    target: Path
    unfinished: Path


def fetch_record(portal: Portal, accession: str, folder: Path | None, patterns: Sequence[str]) -> Path:
    version = _version_of(portal, accession.strip().upper())
    folder = folder or Path(version)
    route = f"/public/{version}/files"
    files = [
        _wanted(folder, file)
        for file in portal.items(route)
        if any(fnmatchcase(file["path"], pattern) for pattern in patterns)
    ]
    if not files:
        raise Failure(f"No file of {version} matches {' or '.join(patterns)}.")
    (folder / UNFINISHED).mkdir(parents=True, exist_ok=True)
    lacking = [file for file in files if not _holds(file.target, file)]
    transfer(portal, "Downloading", lacking, partial(_fetch, portal, route))
    with suppress(OSError):
        (folder / UNFINISHED).rmdir()
    note(f"Verified {amount(files)} of {version}.")
    return folder


def _version_of(portal: Portal, accession: str) -> str:
    """ACCESSION.N, so that a version published meanwhile is not mixed in."""
    if not ACCESSION.fullmatch(accession):
        raise Failure(f"“{accession}” is not an accession. One looks like MTBP12 or MTBP12.1.", exit_status=2)
    portal.greet()
    try:
        record = portal.call("GET", f"/public/{accession}")
    except Refused as refusal:
        if refusal.status == 404:
            raise Failure(f"{portal.url} has no public record {accession}.") from None
        raise
    return f"{accession.partition('.')[0]}.{int(record['version'])}"


def _wanted(folder: Path, file: dict[str, Any]) -> Wanted:
    name, root = file["path"], folder.resolve()
    part = hashlib.sha256(ascii([name, file["sha256"]]).encode()).hexdigest()
    wanted = Wanted(name, file["size"], file["sha256"], folder / name, folder / UNFINISHED / part)
    parts = re.split(r"[/\\]", name)
    if {"", ".", "..", UNFINISHED} & set(parts) or "\0" in name or PureWindowsPath(name).is_absolute():
        raise Failure(f"The record lists “{name}”, which is no path within a folder. Nothing was written.")
    for path in (wanted.target, wanted.unfinished):
        if not path.resolve().is_relative_to(root):
            raise Failure(f"A link leads {path} out of {folder}. Nothing was written.")
    return wanted


def _holds(path: Path, file: Wanted) -> bool:
    if not path.is_file() or path.stat().st_size != file.size:
        return False
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest() == file.sha256


def _fetch(portal: Portal, route: str, file: Wanted, show: Position) -> None:
    """A file gets its name only once it is whole and right."""
    for _ in range(2):
        file.unfinished.touch()
        receive = partial(_receive, portal, f"{route}/{quote(file.name)}", file, show)
        portal.persist(receive, lambda: file.unfinished.stat().st_size)
        if _holds(file.unfinished, file):
            file.target.parent.mkdir(parents=True, exist_ok=True)
            _set_aside(file.target)
            file.unfinished.rename(file.target)
            return
        file.unfinished.unlink()
    raise Failure(f"{file.name} arrived twice with a wrong checksum. Tell the portal's operators.")


def _receive(portal: Portal, route: str, file: Wanted, show: Position) -> None:
    start = file.unfinished.stat().st_size
    if start >= file.size:
        return
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={start}-"} if start else {})
    with (
        portal.stream("GET", route, headers=headers) as answer,
        file.unfinished.open("ab" if answer.status_code == 206 else "wb", PIECE) as output,
    ):
        for piece in answer.iter_bytes():
            output.write(piece)
            show(output.tell())
            if output.tell() > file.size:
                return


def _set_aside(path: Path) -> None:
    """What stands in the way may be somebody's edits."""
    if os.path.lexists(path):
        names = (path.with_name(f"{path.name}.old{number or ''}") for number in itertools.count())
        kept = path.rename(next(name for name in names if not os.path.lexists(name)))
        note(f"{path} differed from the record's file. It is now {kept.name}.")
