"""Renames an uploaded file once the SDRF has taken the name that the report offered for it."""

from contextlib import suppress

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Refusal
from submissions.core.services.reports import latest_report
from submissions.files.deposits import entries_of
from submissions.files.uploads.renaming import rename_path
from validators.study.files.names import safe_path
from validators.study.files.rules import NAME_CHARACTERS
from validators.study.files.tree import Tree
from validators.study.sdrf.sheet import Sdrf
from validators.tables.table import Table


def rename_fixed_files(user: User, version: Version, table: Table) -> None:
    report = latest_report(version) if version.error_count else None
    found = report.findings if report else ()
    offered = {each.value: each.fix for each in found if each.rule == NAME_CHARACTERS.id and each.value}
    sdrf = Sdrf.find(table) if offered else None
    names = set(sdrf.file_names) if sdrf else set()
    fixed = [old for old, new in offered.items() if new in names and old not in names]
    if not fixed:
        return
    tree = Tree(entries_of(version))
    for target in dict.fromkeys(targets[0] for old in fixed if len(targets := tree.resolve(old)) == 1):
        if tree.unit_of(target) == target:
            # The report may be older than the tree. Whatever stays unrenamed is in the next one.
            with suppress(Refusal):
                for path in (target, *tree.companions(target)):
                    rename_path(user, version, path, safe_path(path))
