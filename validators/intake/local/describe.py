"""The facts of one local path, as JSON. An archive or a folder sums up the files in it."""

from collections import Counter
from pathlib import Path
from typing import Any

from validators.archives.rules import DUPLICATE_MEMBER, EMPTY
from validators.datafiles.facts import Facts
from validators.datafiles.vendors import vendor_folders
from validators.deposit import Entry
from validators.intake.model import Node, Progress
from validators.offline import read_paths

_HARMLESS = (DUPLICATE_MEMBER.id, EMPTY.id)


def describe_path(path: Path, progress: Progress | None = None) -> dict[str, Any]:
    with read_paths([path], progress=progress) as (nodes, _, top):
        if not top and nodes:
            return _describe(nodes[0])
    for node in nodes:
        node.path = node.path.removeprefix(top)
    size = sum(node.facts.size for node in nodes)
    return _describe(Node(top.removesuffix("/") or path.name, Facts("folder", size, "", ""), nodes))


def _describe(node: Node) -> dict[str, Any]:
    description = {
        "path": node.path,
        **node.facts.to_json(),
        "problems": [p._asdict() for p in node.problems],
    }
    description |= {digest: description[digest] or None for digest in ("md5", "sha256")}
    faults = [(problem.member, problem.message) for problem in node.problems if problem.rule not in _HARMLESS]
    if node.members is not None:
        members = [_describe(member) for member in node.members]
        faults += [(member["path"], member["damage"]) for member in members if member["damage"]]
        paths = {f"{node.path}/{member.path}": member.facts for member in node.members}
        vendors = vendor_folders({path: Entry(path, facts) for path, facts in paths.items()})
        description |= _totals(members) | {"vendors": sorted(set(vendors.values())), "members": members}
    if faults:
        description["damage"] = ": ".join(filter(None, faults[0]))
    return description


def _totals(members: list[dict[str, Any]]) -> dict[str, Any]:
    levels: Counter[str] = Counter()
    for member in members:
        levels.update(member["ms_levels"])
    sums = {name: sum(member[name] for member in members) for name in ("spectra", "chromatograms")}
    unions = {
        name: list(dict.fromkeys(value for member in members for value in member[name]))
        for name in ("polarities", "local_paths")
    }
    return {**sums, **unions, "ms_levels": dict(levels)}
