"""Finds the files and folders that a name in a sheet can mean."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

from validators.datafiles.vendors import vendor_folders
from validators.deposit import Entry
from validators.study.files.names import base_name, normalised

# The files that an instrument writes beside the one that a sheet names.
_COMPANIONS = {
    ".wiff": (".wiff.scan", ".wiff2", ".timeseries.data", ".wiff.mtd", ".wiff.1.~idx2"),
    ".wiff2": (".wiff.scan", ".wiff", ".timeseries.data"),
    ".imzml": (".ibd",),
    ".ibd": (".imzml",),
    ".img": (".hdr", ".t2m"),
}


class Tree:
    """A target is the path of a file or of a folder, or that of an archive followed by a member's."""

    def __init__(self, files: Mapping[str, Entry]) -> None:
        self.files = files
        self.vendor_folders = vendor_folders(files)
        self.folders: dict[str, list[Entry]] = defaultdict(list)
        for path, entry in files.items():
            for folder in parents(path):
                self.folders[folder].append(entry)

    def resolve(self, name: str) -> list[str]:
        """The target at this path, or else every target whose path ends with it."""
        path = normalised(name)
        if path in self.files or path in self.folders:
            return [path]
        found = self._ending_with(path, self._by_name)
        outside = [target for target in found if self.unit_of(target) == target]
        return outside or found or self._ending_with(path, self._members_by_name)

    @staticmethod
    def _ending_with(path: str, by_name: Mapping[str, list[str]]) -> list[str]:
        return [target for target in by_name.get(base_name(path), ()) if f"/{target}".endswith(f"/{path}")]

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        return _by_base_name([*self.files, *self.folders])

    @cached_property
    def _members(self) -> dict[str, Entry]:
        return {
            f"{path}/{member.path}": member
            for path, entry in self.files.items()
            for member in entry.members or ()
        }

    @cached_property
    def _members_by_name(self) -> dict[str, list[str]]:
        folders = {folder for path in self._members for folder in parents(path)}
        return _by_base_name([*self._members, *sorted(folders - self.files.keys() - self.folders.keys())])

    def entry(self, target: str) -> Entry | None:
        """The file at a path, or None for a folder."""
        return self.files.get(target) or self._members.get(target)

    def contents(self, target: str) -> list[Entry]:
        """The files that a target stands for, looking inside an archive."""
        entry = self.entry(target)
        return (entry.members or [entry]) if entry else self.folders.get(target, [])

    def unit_of(self, target: str) -> str:
        """The instrument's folder or the archive that holds a target, or else the target itself."""
        for folder in parents(target):
            if folder in self.vendor_folders or folder in self.files:
                return folder
        return target

    @cached_property
    def units(self) -> list[str]:
        """What a depositor counts as one file each."""
        return list(dict.fromkeys(map(self.unit_of, self.files)))

    def companions(self, target: str) -> list[str]:
        start, dot, ending = target.lower().rpartition(".")
        if dot + ending not in _COMPANIONS:
            return []
        wanted = (start + other for other in _COMPANIONS[dot + ending])
        return [self._by_lower_case[path] for path in wanted if path in self._by_lower_case]

    @cached_property
    def _by_lower_case(self) -> dict[str, str]:
        return {path.lower(): path for path in self.files}


def parents(path: str) -> Iterator[str]:
    """The folders above a path, the outermost first."""
    end = path.find("/")
    while end != -1:
        yield path[:end]
        end = path.find("/", end + 1)


def _by_base_name(paths: list[str]) -> dict[str, list[str]]:
    grouped = defaultdict(list)
    for path in paths:
        grouped[base_name(path)].append(path)
    return grouped
