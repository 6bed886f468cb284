"""Derives the file tree and the tables of a submission from its uploads, whatever their order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from validators.datafiles.facts import Scan
from validators.deposit import Deposit, Entry, Origin
from validators.intake import rules
from validators.intake.candidates import Offer, list_offers, roles_of
from validators.intake.failures import Crash, our_fault
from validators.intake.model import Node, Store, Upload
from validators.intake.root_folders import drop_top_folders
from validators.intake.sheets import LoadTables, Roles, Sheets
from validators.intake.tree import Tree, entry_of, report_clashes, report_excess, report_problems, settle
from validators.kinds import Kind
from validators.limits import DEFAULT_LIMITS, Limits
from validators.report import Findings
from validators.tables.table import Table


@dataclass(slots=True)
class _Layout:
    archives: list[Offer]
    tree: Tree
    roles: dict[Offer, Roles]
    """Of the files in the tree that hold sheets."""
    leading: list[Offer]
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
    """`uploads` are oldest first. `top` is a folder to drop from their paths even if it holds no sheet.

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
        offer.path: next(iter(roles.values()))
        for offer, roles in layout.roles.items()
        if sheets.report_failure(files[offer.path], findings)
    }
    if not layout.leading:
        incomplete |= sheets.report_unreadable_workbook(files.values(), unreadable, findings)
    return Deposit(
        files, layout.tables, _scan_loader(store), metadata_only, incomplete, unreadable, store.open
    )


def _lay_out(uploads: Sequence[Upload], opened: set[Origin], kind: Kind, sheets: Sheets, top: str) -> _Layout:
    offers = list_offers(uploads, opened)
    offered = {offer: found for offer in offers if (found := roles_of(offer.node, kind))}
    leading = {
        offer for offer, roles in offered.items() if not set(roles.values()).isdisjoint(kind.leading_roles)
    }
    drop_top_folders(offers, leading, top)
    for offer in offers:
        offer.path = offer.upload.renamed.get(offer.origin.member, offer.path)
    tree = settle(offers)
    roles: dict[Offer, Roles] = {}
    tables: list[Table] = []
    disputed: list[Table] = []
    heard = []
    for offer in sorted(offered, key=lambda offer: offer.path):
        rivals = tree.files.get(offer.path, [])
        if rivals[:1] == [offer]:
            roles[offer] = offered[offer]
            tables += sheets.tables(entry_of(rivals), roles[offer])
        elif offer in leading and offer in rivals and not rivals[0].is_loose:
            disputed += sheets.tables(entry_of([offer]), offered[offer])
        else:
            continue
        heard.append(offer)
    archives = [offer for offer in offers if offer.node.members is not None]
    return _Layout(archives, tree, roles, [offer for offer in heard if offer in leading], tables, disputed)


def _named_archives(layout: _Layout, kind: Kind, findings: Findings) -> set[Offer]:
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
