"""Derives the file tree and the tables of a submission from its uploads, whatever their order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from validators.datafiles.facts import Scan
from validators.deposit import Deposit, Entry, Origin
from validators.intake import rules
from validators.intake.candidates import Candidate, list_candidates, roles_of
from validators.intake.failures import Crash, our_fault
from validators.intake.model import Node, Store, Upload
from validators.intake.root_folders import remove_top_folders
from validators.intake.sheets import LoadTables, Roles, Sheets
from validators.intake.tree import Tree, entry_of, report_clashes, report_excess, report_problems, settle
from validators.kinds import Kind
from validators.limits import DEFAULT_LIMITS, Limits
from validators.report import Findings
from validators.tables.table import Table


@dataclass(slots=True)
class _Layout:
    archives: list[Candidate]
    tree: Tree
    roles: dict[Candidate, Roles]
    """Of the files in the tree that hold sheets."""
    leading: list[Candidate]
    tables: list[Table]
    disputed: list[Table]
    """Sheets that lost their path to another archive's. That archive may be one which they name."""


def assemble(
    uploads: Sequence[Upload],
    kind: Kind,
    store: Store,
    findings: Findings,
    *,
    limits: Limits = DEFAULT_LIMITS,
    load_tables: LoadTables | None = None,
    metadata_only: bool = False,
    top: str = "",
) -> Deposit:
    """`uploads` are oldest first. `top` is a folder to remove from their paths even if it holds no sheet.

    `load_tables(entry, parse)` may answer with tables that it has stored, instead of calling `parse`.
    """
    sheets = Sheets(store, limits, load_tables)
    opened: set[Origin] = set()
    closed_again: set[Origin] = set()
    # The sheets say which archives stay whole, and may be in archives themselves. So open one level
    # at a time. An archive is closed again at most once, which makes this end.
    while True:
        layout = _lay_out(uploads, opened, kind, sheets, top)
        named = _named_archives(layout, kind, findings)
        wanted = {archive.origin for archive in layout.archives if archive not in named} - closed_again
        if wanted == opened:
            break
        closed_again |= {archive.origin for archive in named} & opened
        opened = wanted

    tree = layout.tree
    files = {path: entry_of(tree.files[path]) for path in sorted(tree.files)}
    incomplete = report_problems(tree, findings)
    report_clashes(tree, findings)
    report_excess(tree, limits, findings)
    unreadable = {
        candidate.path: next(iter(roles.values()))
        for candidate, roles in layout.roles.items()
        if sheets.report_failure(files[candidate.path], findings)
    }
    if not layout.leading:
        incomplete |= sheets.report_unreadable_workbook(files.values(), unreadable, findings)
    return Deposit(
        files, layout.tables, _scan_loader(store), metadata_only, incomplete, unreadable, store.open
    )


def _lay_out(uploads: Sequence[Upload], opened: set[Origin], kind: Kind, sheets: Sheets, top: str) -> _Layout:
    candidates = list_candidates(uploads, opened)
    found_roles = {candidate: found for candidate in candidates if (found := roles_of(candidate.node, kind))}
    # A removed file still marks the top folder, but no longer says what its neighbours are.
    foreign = kind.foreign_sheets({one.path: one.node.facts for one in candidates if not one.is_removed})
    found_roles = {one: roles for one, roles in found_roles.items() if one.path not in foreign}
    leading = {
        candidate
        for candidate, roles in found_roles.items()
        if not set(roles.values()).isdisjoint(kind.leading_roles)
    }
    remove_top_folders(candidates, leading, top)
    for candidate in candidates:
        candidate.path = candidate.upload.renamed.get(candidate.origin.member, candidate.path)
    tree = settle(candidates)
    roles: dict[Candidate, Roles] = {}
    tables: list[Table] = []
    disputed: list[Table] = []
    heard = []
    for candidate in sorted(found_roles, key=lambda candidate: candidate.path):
        same_path = tree.files.get(candidate.path, [])
        if same_path[:1] == [candidate]:
            roles[candidate] = found_roles[candidate]
            tables += sheets.tables(entry_of(same_path), roles[candidate])
        elif candidate in leading and candidate in same_path and not same_path[0].is_loose:
            disputed += sheets.tables(entry_of([candidate]), found_roles[candidate])
        else:
            continue
        heard.append(candidate)
    archives = [candidate for candidate in candidates if candidate.node.members is not None]
    return _Layout(
        archives, tree, roles, [candidate for candidate in heard if candidate in leading], tables, disputed
    )


def _named_archives(layout: _Layout, kind: Kind, findings: Findings) -> set[Candidate]:
    if not layout.archives or not layout.tables:
        return set()
    try:
        with our_fault("looking for the files that the sheets name"):
            names = set(kind.named_files(layout.tables + layout.disputed))
    except Crash as crash:
        if not any(finding.rule == rules.CHECK_FAILED.id for finding in findings):
            findings.add(rules.CHECK_FAILED, str(crash))
        return set()
    # An archive in the wrong folder or letter case stays whole too, so that the mistake reads as one.
    bare = set(map(_bare, names))
    named = {
        archive
        for archive in layout.archives
        if _bare(archive.path) in bare and not _wraps_namesake(archive.node)
    }
    if all(not named.isdisjoint(sheet.enclosing()) for sheet in layout.leading):
        # Closing these would hide the very sheets that name them.
        named -= {archive for sheet in layout.leading for archive in sheet.enclosing()}
    return named


def _bare(path: str) -> str:
    return path.rpartition("/")[2].casefold()


def _wraps_namesake(archive: Node) -> bool:
    name = _bare(archive.path)
    return any(member.members is not None and _bare(member.path) == name for member in archive.members or ())


def _scan_loader(store: Store) -> Callable[[Entry], Sequence[Scan]]:
    @lru_cache(maxsize=4)
    def load(sha256: str) -> Sequence[Scan]:
        from validators.datafiles.index import load_scans

        index = store.load_index(sha256)
        return () if index is None else load_scans(index)

    return lambda entry: load(entry.facts.sha256)
