"""How much the engine agrees to read."""

from dataclasses import dataclass

MIB = 1 << 20
GIB = 1 << 30
TIB = 1 << 40


@dataclass(frozen=True, slots=True)
class Limits:
    upload_bytes: int = 500 * GIB
    submission_bytes: int = 2 * TIB
    members: int = 1_000_000
    archive_depth: int = 3
    expansion_ratio: int = 500
    expansion_after_bytes: int = 256 * MIB
    table_cells: int = 50_000_000
    cell_bytes: int = MIB


DEFAULT_LIMITS = Limits()
