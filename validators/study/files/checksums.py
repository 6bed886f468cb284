"""Holds the declared MD5 sums against those of the files."""

from validators.deposit import Deposit, Entry
from validators.report import Findings
from validators.study.files import rules
from validators.study.files.md5_lists import MD5, lines_of
from validators.study.files.names import base_name, normalised
from validators.study.files.resolution import Resolution
from validators.study.files.tree import Tree
from validators.study.problem import Problem, listing
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.terms import is_blank
from validators.tables.table import Table


def check_declared_sums(sdrf: Sdrf, resolution: Resolution, *, listed: bool, findings: Findings) -> None:
    """`listed` says that the study also brings a list of checksums."""
    first: dict[str, str] = {}
    for files, sums in sdrf.checksum_columns:
        problems = {}
        for name, text in dict.fromkeys(zip(files.cells, sums.cells, strict=True)):
            if is_blank(text) or is_blank(name):
                continue
            md5, target = text.lower(), resolution.targets.get(name)
            entry = resolution.tree.entry(target) if target else None
            if entry and md5 == entry.facts.md5:
                continue
            if not MD5.fullmatch(text):
                problems[name, text] = Problem(rules.MD5_MALFORMED, f"“{text}” is not an MD5 sum.")
            elif entry:
                # A workbook cannot hold its own sum.
                if _is_sound(entry) and target != sdrf.table.file:
                    message = f"The MD5 sum of {target} is {entry.facts.md5}."
                    problems[name, text] = Problem(rules.MD5_DIFFERS, message, fix=entry.facts.md5)
            elif (earlier := first.setdefault(name, md5)) != md5:
                problems[name, text] = Problem(rules.MD5_CONFLICT, f"{name} is also given the sum {earlier}.")
        sdrf.report_pairs(files, sums, problems, findings)
    summed = {files for files, sums in sdrf.checksum_columns if sums.values}
    bare = [column for column in sdrf.of_kind(*h.FILES) if column.values and column not in summed]
    # The portal writes MAFs itself, and the template has no column for the sums of acquisition files.
    bare = [column for column in bare if column.kind not in (h.MAF, h.ACQUISITION)]
    if bare and not listed:
        kinds = listing(dict.fromkeys(column.kind for column in bare))
        findings.add(rules.MD5_ABSENT, f"No MD5 sums are given for {kinds}.", sdrf.place(bare[0]))


def check_md5_list(table: Table, tree: Tree, deposit: Deposit, findings: Findings) -> None:
    # The sheets are checked as tables, and may be edited after the list was made.
    sheets = {other.file for other in deposit.tables}
    uploads = {base_name(origin.upload) for entry in deposit.files.values() for origin in entry.origins[:1]}
    for line in lines_of(table):
        at = table.place(line.row, number=1)
        if line.md5 is None:
            findings.add(rules.LIST_LINE_UNREADABLE, "This is not a sum and a name.", at, value=line.text)
            continue
        targets = _listed_targets(tree, table, normalised(line.name))
        entries = [entry for target in targets if target not in sheets and (entry := tree.entry(target))]
        if entries and all(_is_sound(entry) and entry.facts.md5 != line.md5 for entry in entries):
            message = f"The MD5 sum of {entries[0].path} is {entries[0].facts.md5}, not {line.md5}."
            findings.add(rules.LIST_DIFFERS, message, at, value=line.name)
        elif not (targets or deposit.metadata_only or deposit.incomplete or base_name(line.name) in uploads):
            findings.add(rules.LIST_FILE_ABSENT, "No uploaded file has this name.", at, value=line.name)


def _listed_targets(tree: Tree, table: Table, path: str) -> list[str]:
    """A list is made in its own folder, or with the full paths of the depositor's computer."""
    beside = f"{table.file.rpartition('/')[0]}/{path}"
    if beside in tree.files:
        return [beside]
    while path:
        if found := tree.resolve(path):
            return found
        path = path.partition("/")[2]
    return []


def _is_sound(entry: Entry) -> bool:
    """A file that is cut short or empty is reported as such, and its sum can only differ."""
    return bool(entry.facts.size) and not entry.facts.damage
