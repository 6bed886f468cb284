"""Settles which of the offered files make the tree, and reports what stands in the way."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from validators.archives import rules as archive_rules
from validators.archives.budget import Budget
from validators.archives.member import Refusal
from validators.archives.names import folders_among, is_incidental
from validators.deposit import Entry, Origin
from validators.intake import rules
from validators.intake.model import Node, Problem
from validators.intake.offers import Offer, member_key
from validators.limits import Limits
from validators.report import Findings, Place
from validators.rules import Rule

_RULES = {
    rule.id: rule
    for module in (archive_rules, rules)
    for rule in vars(module).values()
    if isinstance(rule, Rule)
}


@dataclass(slots=True)
class Tree:
    files: dict[str, list[Offer]] = field(default_factory=dict)
    """All who offer each path, with the one that counts first."""
    opened: list[Offer] = field(default_factory=list)
    refused: list[Offer] = field(default_factory=list)


def settle(offers: list[Offer]) -> Tree:
    """A loose file counts before a member, and a newer upload before an older one."""
    tree = Tree()
    newest_loose = {offer.path: offer for offer in offers if offer.is_loose and offer.node.facts.sha256}
    replaced: set[Offer | None] = set()
    for offer in offers:
        if offer.inside in replaced or (offer.is_open and newest_loose.get(offer.path, offer) is not offer):
            replaced.add(offer)
        elif offer.is_open:
            tree.opened.append(offer)
        elif not offer.node.facts.sha256:
            if offer.path not in newest_loose or newest_loose[offer.path].age < offer.age:
                tree.refused.append(offer)
        else:
            tree.files.setdefault(offer.path, []).append(offer)
    for rivals in tree.files.values():
        if len(rivals) > 1:
            rivals.sort(key=lambda offer: (not offer.is_loose, -offer.age))
    return tree


def entry_of(rivals: list[Offer]) -> Entry:
    offer = rivals[0]
    members = None if offer.node.members is None else _members(offer.node, offer.origin)
    return Entry(offer.path, offer.node.facts, [rival.origin for rival in rivals], members)


def _members(archive: Node, origin: Origin) -> list[Entry]:
    entries = []
    for node in archive.members or ():
        inner = Origin(origin.upload, member_key(origin.member, node.path))
        entries.append(
            Entry(node.path, node.facts, [inner], None if node.members is None else _members(node, inner))
        )
    return entries


def report_problems(tree: Tree, findings: Findings) -> bool:
    """Report what went wrong in reading, and return whether files may be absent for it."""
    errors = findings.errors
    for offer in (*tree.opened, *tree.refused):
        for problem in offer.node.problems:
            if (
                not problem.member
                or member_key(offer.origin.member, problem.member) not in offer.upload.removed
            ):
                _report(problem, offer.path, findings)
    incomplete = findings.errors > errors
    for offer, *_ in tree.files.values():
        if offer.node.problems or offer.node.members:
            for problem in _all_problems(offer.node):
                _report(problem, offer.path, findings)
    return incomplete


def _all_problems(node: Node) -> Iterator[Problem]:
    yield from node.problems
    for member in node.members or ():
        for problem in _all_problems(member):
            yield problem._replace(
                member=f"{member.path}/{problem.member}" if problem.member else member.path
            )


def _report(problem: Problem, path: str, findings: Findings) -> None:
    subject = f"{problem.member} in {path}" if problem.member else path
    findings.add(
        _RULES[problem.rule], f"{subject}: {problem.message}", Place(path), value=problem.member or path
    )


def report_clashes(tree: Tree, findings: Findings) -> None:
    conflicts: dict[tuple[str, str], list[str]] = defaultdict(list)
    for path, (first, *others) in tree.files.items():
        for other in others:
            if other.node.facts.sha256 == first.node.facts.sha256 or not other.inside or is_incidental(path):
                continue
            if first.inside:
                conflicts[first.inside.path, other.inside.path].append(path)
            elif other.age > first.age:
                message = f"{other.inside.path} is newer and holds another {path}, but that one is not used."
                findings.add(rules.SHADOWED, message, Place(path), value=path)
                break
    for (newer, older), paths in conflicts.items():
        more = f", and for {len(paths) - 1:,} more" if len(paths) > 1 else ""
        message = f"{newer} and {older} hold different bytes for {paths[0]}{more}."
        findings.add(rules.CONFLICT, message, Place(newer), value=paths[0])
    for path in folders_among(tree.files):
        if not is_incidental(path):
            findings.add(
                rules.FILE_AND_FOLDER, f"{path} is a file, and also a folder.", Place(path), value=path
            )


def report_excess(tree: Tree, limits: Limits, findings: Findings) -> None:
    """Uploads that are read side by side can each be within a limit that they break together."""
    if any(finding.rule.startswith("limit.") for finding in findings):
        return
    try:
        size = sum(rivals[0].node.facts.size for rivals in tree.files.values())
        Budget(limits, 0).check_room(len(tree.files), size)
    except Refusal as refusal:
        findings.add(refusal.rule, f"The last upload: {refusal.message}")
