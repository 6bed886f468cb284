"""Removes the folder that only wraps a submission: the one around its leading sheets."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from validators.archives.names import folder_of, is_incidental
from validators.intake.candidates import Candidate


def remove_top_folders(
    candidates: list[Candidate], leading: Collection[Candidate], known_top: str = ""
) -> None:
    """Rewrite the paths in place.

    A top folder found in one upload is removed from all of them, so the other parts of a split download, and
    a file uploaded again under its full path, land where they belong.
    """
    _rewrite(candidates, _top_folders_of_archives(candidates, leading))
    if top := _top_of_dragged_folder(candidates, leading) or known_top:
        _rewrite(candidates, {known_top: "", top: ""})


def _top_folders_of_archives(candidates: list[Candidate], leading: Collection[Candidate]) -> dict[str, str]:
    members: dict[int, list[Candidate]] = {
        candidate.age: [] for candidate in leading if not candidate.is_loose
    }
    for candidate in candidates:
        if candidate.age in members and not candidate.is_open:
            members[candidate.age].append(candidate)
    top_folders = {}
    for group in members.values():
        beside = folder_of(group[0].upload.root.path)
        if (top := _top(group, leading, beside)) != beside:
            top_folders[top] = beside
    return top_folders


def _top_of_dragged_folder(candidates: list[Candidate], leading: Collection[Candidate]) -> str:
    folders: dict[str, list[Candidate]] = defaultdict(list)
    placed = {
        path for candidate in leading if (path := candidate.upload.renamed.get(candidate.origin.member))
    }
    for candidate in candidates:
        if "/" in candidate.path and "/" in candidate.upload.root.path:
            if not candidate.is_open:
                folders[candidate.path.partition("/")[0]].append(candidate)
        elif candidate in leading:
            placed.add(candidate.path)
    sheets = {
        name: {candidate.path for candidate in group if candidate in leading}
        for name, group in folders.items()
    }
    top_folders = []
    for name in sorted(filter(sheets.get, sheets), key=lambda name: -max(p.count("/") for p in sheets[name])):
        # A sheet uploaded again under the path that the tree shows for it brings no top of its own.
        if not sheets[name] <= placed:
            top = _top(folders[name], leading, "")
            top_folders.append(top)
            placed |= {path.removeprefix(top) for path in sheets[name]}
    # Several folders of sheets side by side, such as one for each day, are structure and not wrapping.
    return top_folders[0] if len(top_folders) == 1 else ""


def _top(group: list[Candidate], leading: Collection[Candidate], top: str) -> str:
    """Go down from `top` for as long as one folder holds all the sheets and has no folder beside it."""
    sheets = [candidate.path for candidate in group if candidate in leading]
    paths = [candidate.path for candidate in group]
    stray: set[str] = set()
    while name := sheets[0][len(top) :].rpartition("/")[0].partition("/")[0]:
        deeper = f"{top}{name}/"
        stray |= {path[len(top) :] for path in paths if not path.startswith(deeper)}
        paths = [path for path in paths if path.startswith(deeper)]
        if (
            not all(sheet.startswith(deeper) for sheet in sheets)
            or any("/" in path and not is_incidental(path) for path in stray)
            or (stray and any(_collides(path[len(deeper) :], stray) for path in paths))
        ):
            break
        top = deeper
    return top


def _collides(path: str, stray: Collection[str]) -> bool:
    return path.partition("/")[0] in stray and not is_incidental(path)


def _rewrite(candidates: Iterable[Candidate], top_folders: Mapping[str, str]) -> None:
    if not top_folders:
        return
    moved: dict[str, str] = {}
    for candidate in candidates:
        folder = folder_of(candidate.path)
        if folder not in moved:
            top = folder
            while top and top not in top_folders:
                top = folder_of(top[:-1])
            moved[folder] = top_folders.get(top, "") + folder[len(top) :]
        candidate.path = moved[folder] + candidate.path[len(folder) :]
