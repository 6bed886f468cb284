"""The limits that an upload shares with all the archives inside it."""

import threading

from validators.archives import rules
from validators.archives.member import ArchiveError
from validators.limits import DEFAULT_LIMITS, Limits


def in_units(size: float) -> str:
    """A number of bytes as people read it."""
    if size < 1024:
        return f"{size:.0f} bytes"
    for unit in ("KiB", "MiB", "GiB", "TiB", "PiB"):  # noqa: B007
        size /= 1024
        if size < 1024:
            break
    return f"{size:,.1f}".removesuffix(".0") + f" {unit}"


class Budget:
    """Sizes are claimed as declared, before their bytes are read. The readers yield no more than that."""

    def __init__(self, limits: Limits, upload_size: int) -> None:
        self.limits = limits
        self._upload_size = upload_size
        self._lock = threading.Lock()
        self._files = 0
        self._bytes = 0
        self._expanded = 0
        self._entries = 0

    @property
    def files_left(self) -> int:
        return self.limits.members - self._files

    def check_room(self, files: int, size: int) -> None:
        if files > self.files_left:
            raise ArchiveError(
                rules.MEMBERS,
                f"The submission would pass the limit on the number of files: there is room for "
                f"{max(self.limits.members, 0):,}.",
            )
        if self._bytes + size > self.limits.submission_bytes:
            raise ArchiveError(
                rules.SUBMISSION_SIZE,
                f"The submission would pass the limit on its unpacked size: there is room for "
                f"{in_units(max(self.limits.submission_bytes, 0))}.",
            )

    def claim(self, files: int, size: int) -> None:
        with self._lock:
            self.check_room(files, size)
            self._files += files
            self._bytes += size

    def count_entry(self) -> None:
        """Folders and junk are no files, but they take time too."""
        with self._lock:
            self._entries += 1
            if self._entries > (most := 3 * max(self.limits.members, DEFAULT_LIMITS.members)):
                raise ArchiveError(rules.MEMBERS, f"It has over {most:,} entries, folders included.")

    def check_expansion(self, packed: int, unpacked: int) -> None:
        limits = self.limits
        if unpacked > max(limits.expansion_after_bytes, packed * limits.expansion_ratio):
            raise ArchiveError(
                rules.EXPANSION,
                f"{in_units(packed)} would expand to {in_units(unpacked)} or more. The limit on expansion is "
                f"{limits.expansion_ratio} to 1, once past {in_units(limits.expansion_after_bytes)}.",
            )

    def expand(self, size: int, *, already: bool = False) -> None:
        """Count unpacked bytes against the upload, so that modest levels cannot multiply to a bomb.

        Bytes that have `already` been unpacked count even if they are refused.
        """
        with self._lock:
            total = self._expanded + size
            if already:
                self._expanded = total
            self.check_expansion(self._upload_size, total)
            self._expanded = total
