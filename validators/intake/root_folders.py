"""Drops the folder that only wraps a submission: the one around its leading sheets."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from validators.archives.names import folder_of, is_incidental
from validators.intake.candidates import Offer


def drop_top_folders(offers: list[Offer], leading: Collection[Offer], known_top: str = "") -> None:
    """Rewrite the paths in place.

    A top found in one upload is dropped from all of them, so the other parts of a split download, and
    a file uploaded again under its full path, land where they belong.
    """
    _rewrite(offers, _tops_of_archives(offers, leading))
    if top := _top_of_dragged_folder(offers, leading) or known_top:
        _rewrite(offers, {known_top: "", top: ""})


def _tops_of_archives(offers: list[Offer], leading: Collection[Offer]) -> dict[str, str]:
    members: dict[int, list[Offer]] = {offer.age: [] for offer in leading if not offer.is_loose}
    for offer in offers:
        if offer.age in members and not offer.is_open:
            members[offer.age].append(offer)
    tops = {}
    for group in members.values():
        beside = folder_of(group[0].upload.root.path)
        if (top := _top(group, leading, beside)) != beside:
            tops[top] = beside
    return tops


def _top_of_dragged_folder(offers: list[Offer], leading: Collection[Offer]) -> str:
    folders: dict[str, list[Offer]] = defaultdict(list)
    placed = {path for offer in leading if (path := offer.upload.renamed.get(offer.origin.member))}
    for offer in offers:
        if "/" in offer.path and "/" in offer.upload.root.path:
            if not offer.is_open:
                folders[offer.path.partition("/")[0]].append(offer)
        elif offer in leading:
            placed.add(offer.path)
    sheets = {name: {offer.path for offer in group if offer in leading} for name, group in folders.items()}
    tops = []
    for name in sorted(filter(sheets.get, sheets), key=lambda name: -max(p.count("/") for p in sheets[name])):
        # A sheet uploaded again under the path that the tree shows for it brings no top of its own.
        if not sheets[name] <= placed:
            top = _top(folders[name], leading, "")
            tops.append(top)
            placed |= {path.removeprefix(top) for path in sheets[name]}
    # Several folders of sheets side by side, such as one for each day, are structure and not wrapping.
    return tops[0] if len(tops) == 1 else ""


def _top(group: list[Offer], leading: Collection[Offer], top: str) -> str:
    """Go down from `top` for as long as one folder holds all the sheets and has no folder beside it."""
    sheets = [offer.path for offer in group if offer in leading]
    paths = [offer.path for offer in group]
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


def _rewrite(offers: Iterable[Offer], tops: Mapping[str, str]) -> None:
    if not tops:
        return
    moved: dict[str, str] = {}
    for offer in offers:
        folder = folder_of(offer.path)
        if folder not in moved:
            top = folder
            while top and top not in tops:
                top = folder_of(top[:-1])
            moved[folder] = tops.get(top, "") + folder[len(top) :]
        offer.path = moved[folder] + offer.path[len(folder) :]
