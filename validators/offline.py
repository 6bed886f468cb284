"""Checks files, folders and archives on this computer, with the rules that the portal runs."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from validators import engine
from validators.archives.names import is_incidental
from validators.deposit import Deposit
from validators.intake.assemble import assemble
from validators.intake.candidates import roles_of
from validators.intake.local.gather import read_files
from validators.intake.local.store import LocalStore
from validators.intake.local.walk import local_files, top_of
from validators.intake.model import Node, Progress, Store, Upload
from validators.kinds import Kind, all_kinds, kind_named
from validators.limits import DEFAULT_LIMITS, Limits
from validators.report import Findings, Report

Paths = Sequence[str | PathLike[str]]


class LocalDeposit(NamedTuple):
    deposit: Deposit
    kind: Kind
    findings: Findings
    """What was found in reading. `engine.check` adds the rest."""
    store: Store
    files: list[Node]
    """The files as they lie on this computer, under the names that `local_files` gives them."""


@contextmanager
def read_paths(
    paths: Paths, *, limits: Limits = DEFAULT_LIMITS, progress: Progress | None = None
) -> Iterator[tuple[list[Node], Store, str]]:
    """Give a node for each file, a store that can open any of their blobs, and the folder around them."""
    given = [Path(path) for path in paths]
    files = local_files(given)
    with tempfile.TemporaryDirectory(prefix="metaboport-") as scratch:
        store = LocalStore(Path(scratch))
        yield read_files(files, store, limits, progress), store, top_of(given, files)


@contextmanager
def open_deposit(
    paths: Paths,
    kind: Kind | str | None = None,
    *,
    metadata_only: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
) -> Iterator[LocalDeposit]:
    """Read the paths as one submission. Its store works until the block ends."""
    with read_paths(paths, limits=limits, progress=progress) as (nodes, store, top):
        yield open_nodes(nodes, store, top, kind, metadata_only=metadata_only, limits=limits)


def open_nodes(
    nodes: list[Node],
    store: Store,
    top: str,
    kind: Kind | str | None,
    *,
    metadata_only: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> LocalDeposit:
    """Take what `read_paths` gave as one submission."""
    kind = kind_named(kind) if isinstance(kind, str) else kind or detect_kind(nodes)
    # Local files have no order of upload. A loose file is taken to be the fixed one.
    ordered = sorted(nodes, key=lambda node: node.members is None)
    uploads = [Upload(str(number), node) for number, node in enumerate(ordered)]
    findings = Findings()
    deposit = assemble(uploads, kind, store, findings, limits=limits, metadata_only=metadata_only, top=top)
    return LocalDeposit(deposit, kind, findings, store, nodes)


def check_paths(
    paths: Paths,
    kind: Kind | str | None = None,
    metadata_only: bool = False,
    *,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
) -> Report:
    with open_deposit(paths, kind, metadata_only=metadata_only, limits=limits, progress=progress) as local:
        return engine.check(local.deposit, local.kind, local.findings)


def detect_kind(uploads: Sequence[Node]) -> Kind:
    """The kind with a leading sheet, or else any sheet, a file to import, or a file named like a sheet.

    A study comes first, and is the default: its processed data may well look like another kind's sheets.
    """
    kinds = all_kinds()
    nodes = [node for upload in uploads for node in (upload, *upload.descendants())]
    roles = {role for node in nodes for _, role in node.facts.sheets if not is_incidental(node.path)}
    for kind in kinds:
        if roles.intersection(kind.leading_roles):
            return kind
    for kind in kinds:
        if roles.intersection(kind.roles):
            return kind
    sources = {node.facts.details.get("importable_as") for node in nodes if not is_incidental(node.path)}
    for kind in kinds:
        if kind.name in sources:
            return kind
    return next((kind for kind in kinds if any(roles_of(node, kind) for node in nodes)), kinds[0])
