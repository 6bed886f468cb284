"""Settles which of the candidates make the tree, and reports what stands in the way."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from validators.archives import rules as archive_rules
from validators.archives.budget import Budget
from validators.archives.member import ArchiveError
from validators.archives.names import folders_among, is_incidental
from validators.deposit import Entry, Origin
from validators.intake import rules
from validators.intake.candidates import Candidate, member_key
from validators.intake.model import Node, Problem
from validators.limits import Limits
from validators.report import Findings, Place
from validators.rules import Rule

_RULES = {
    rule.id: rule
    for module in (archive_rules, rules)
    for rule in vars(module).values()
    if isinstance(rule, Rule)
}
# Once the submission is full, every later file is refused for the same cause.
_ONCE = (archive_rules.MEMBERS.id, archive_rules.SUBMISSION_SIZE.id)


@dataclass(slots=True)
class Tree:
    files: dict[str, list[Candidate]] = field(default_factory=dict)
    """The candidates for each path, with the one that counts first."""
    opened: list[Candidate] = field(default_factory=list)
    refused: list[Candidate] = field(default_factory=list)
    replaced: list[tuple[Candidate, Candidate]] = field(default_factory=list)
    """Pairs of an upload, and the archive at its path whose members it takes out of the tree."""


def settle(candidates: list[Candidate]) -> Tree:
    """A loose file counts before a member, and a newer upload before an older one."""
    tree = Tree()
    newest_loose = {
        candidate.path: candidate
        for candidate in candidates
        if candidate.is_loose and candidate.node.facts.sha256 and not candidate.is_removed
    }
    hidden: set[Candidate | None] = set()
    for candidate in candidates:
        if candidate.is_removed or candidate.inside in hidden:
            hidden.add(candidate)
        elif (
            candidate.is_open and (loose := newest_loose.get(candidate.path, candidate)).age != candidate.age
        ):
            hidden.add(candidate)
            tree.replaced.append((loose, candidate))
        elif candidate.is_open:
            tree.opened.append(candidate)
        elif not candidate.node.facts.sha256:
            if candidate.path not in newest_loose or newest_loose[candidate.path].age < candidate.age:
                tree.refused.append(candidate)
        else:
            tree.files.setdefault(candidate.path, []).append(candidate)
    for same_path in tree.files.values():
        if len(same_path) > 1:
            same_path.sort(key=lambda candidate: (not candidate.is_loose, -candidate.age))
    return tree


def entry_of(same_path: list[Candidate]) -> Entry:
    candidate = same_path[0]
    members = None if candidate.node.members is None else _members(candidate.node, candidate.origin)
    return Entry(candidate.path, candidate.node.facts, [other.origin for other in same_path], members)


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
    reported: set[str] = set()

    def report(problem: Problem, path: str) -> None:
        if problem.rule not in _ONCE or problem.rule not in reported:
            reported.add(problem.rule)
            message = f"{problem.member}: {problem.message}" if problem.member else problem.message
            findings.add(_RULES[problem.rule], message, Place(path), value=problem.member or path)

    errors = findings.errors
    for candidate in (*tree.opened, *tree.refused):
        for problem in candidate.node.problems:
            if member_key(candidate.origin.member, problem.member or "") not in candidate.upload.removed:
                report(problem, candidate.path)
    # A waived problem is no error, and so no longer excuses a file that is absent.
    incomplete = findings.errors > errors
    for candidate, *_ in tree.files.values():
        if candidate.node.problems or candidate.node.members:
            for problem in _all_problems(candidate.node):
                report(problem, candidate.path)
    return incomplete


def _all_problems(node: Node) -> Iterator[Problem]:
    yield from node.problems
    for member in node.members or ():
        for problem in _all_problems(member):
            yield problem._replace(
                member=f"{member.path}/{problem.member}" if problem.member else member.path
            )


def report_clashes(tree: Tree, findings: Findings) -> None:
    conflicts: dict[tuple[str, str], list[str]] = defaultdict(list)
    beaten = [(same_path[0], other) for same_path in tree.files.values() for other in same_path[1:]]
    shadowed: dict[str, str] = {}
    for first, other in (*beaten, *tree.replaced):
        if (
            other.node.facts.sha256 == first.node.facts.sha256
            or not other.inside
            or is_incidental(first.path)
        ):
            continue
        if first.inside:
            conflicts[first.inside.path, other.inside.path].append(first.path)
        elif other.age > first.age:
            shadowed.setdefault(first.path, other.inside.path)
    for path, archive in shadowed.items():
        message = f"{archive} is newer and holds another {path}, but that one is not used."
        findings.add(rules.SHADOWED, message, Place(path), value=path)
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
        size = sum(same_path[0].node.facts.size for same_path in tree.files.values())
        Budget(limits, 0).check_room(len(tree.files), size)
    except ArchiveError as error:
        findings.add(error.rule, error.message)
