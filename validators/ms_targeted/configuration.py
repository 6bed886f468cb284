"""The parsed view of a configuration."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from validators.ms_targeted.layout import CONFIGURATION_KEYS, PATH_KEYS
from validators.report import Place
from validators.tables.guard import unguard
from validators.tables.table import Table
from validators.tables.values import clean

_KEYS = {key.casefold(): key for key in CONFIGURATION_KEYS}
_LINE = re.compile(r"([^\s=:]*)([\s=:]*)(.*)", re.DOTALL)


class Setting(NamedTuple):
    row: int
    written_key: str
    value: str
    has_tab: bool
    """Also true of a bare key, since the table reader removes empty cells from the end of a row."""

    @property
    def key(self) -> str | None:
        """The standard spelling of the key, if it is a known one."""
        return _KEYS.get(self.written_key.casefold())

    @property
    def is_local_path(self) -> bool:
        return self.key in PATH_KEYS and bool(re.search(r"[/\\]", self.value))


@dataclass(slots=True)
class Configuration:
    table: Table
    lines: list[Setting]
    settings: dict[str, Setting] = field(init=False)
    """By standard key. As in the program, the last line counts."""

    def __post_init__(self) -> None:
        self.settings = {line.key: line for line in self.lines if line.key}

    def value(self, key: str) -> str:
        return self.settings[key].value if key in self.settings else ""

    def values(self, key: str) -> list[str]:
        return [unguard(part.strip()) for part in self.value(key).split(",") if part.strip()]

    def place(self, setting: Setting) -> Place:
        """The cell of the value, or the only cell of a line that has no tab."""
        split = len(self.table.rows[setting.row - 1]) > 1
        return self.table.place(setting.row, setting.written_key, 2 if split else 1)


def read_configuration(table: Table) -> Configuration:
    lines = []
    for number, row in enumerate(table.rows, 1):
        # Commas in comments and lists can make the table reader take them for the separator.
        line = ("," if row and "\t" in row[0] else "\t").join(row).lstrip()
        if clean(line) and not line.startswith("#"):
            key, gap, rest = _LINE.findall(line)[0]
            lines.append(Setting(number, clean(key), clean(rest.split("\t")[0]), gap[:1] in ("\t", "")))
    return Configuration(table, lines)


def publishable_rows(configuration: Configuration) -> list[list[str]]:
    """The known settings without local paths. Comments and unknown lines go too, as they may hold paths."""
    return [[key, public_value(setting)] for key, setting in configuration.settings.items()]


def public_value(setting: Setting) -> str:
    if setting.key == "LogFileName":
        return re.split(r"[/\\]", setting.value)[-1]
    return "" if setting.key in PATH_KEYS else setting.value
