"""What the user has chosen or answered. Names and values are text, the same in every way of importing."""

from collections.abc import Collection, Mapping

USE, UNIT, TYPE, DECIMAL, COLUMN, RAW, ROW = "use", "unit", "type", "decimal", "column", "raw", "row"
_REMEMBERED = (USE, UNIT, TYPE, COLUMN)
_SHORT_NAMES = {"retention_time": UNIT, "retention time": UNIT}


def choice_name(what: str, source: str, item: str = "") -> str:
    """Such as `unit:features.csv`, or `column:samples.csv:Group`."""
    return " ".join(":".join(filter(None, (what, source, item))).split())


class Choices:
    """A name without its file holds for every file. `remembered` has earlier choices, by a table's shape."""

    def __init__(
        self, given: Mapping[str, str], remembered: Mapping[str, Mapping[str, str]] | None = None
    ) -> None:
        self.given = {_SHORT_NAMES.get(name.lower(), name): value.strip() for name, value in given.items()}
        self.used: set[str] = set()
        self.to_remember: dict[str, dict[str, str]] = {}
        self.recalled: set[str] = set()
        """The sources to which an earlier choice was applied."""
        self._remembered = remembered or {}
        self._shapes: dict[str, str] = {}

    def set_shape(self, source: str, shape: str) -> None:
        self._shapes[source] = shape

    def get(self, what: str, source: str, allowed: Collection[str], item: str = "") -> str | None:
        general, shape = choice_name(what, "", item), self._shapes.get(source)
        value = None
        for name in (choice_name(what, source, item), general):
            if value is None and self.given.get(name) in allowed:
                self.used.add(name)
                value = self.given[name]
        if shape is None or what not in _REMEMBERED:
            return value
        if value is None and self._remembered.get(shape, {}).get(general) in allowed:
            self.recalled.add(source)
            value = self._remembered[shape][general]
        # The next table of this shape may well be the one that counts.
        if value is not None and value != "skip":
            self.to_remember.setdefault(shape, {})[general] = value
        return value

    @property
    def unused(self) -> list[str]:
        return [name for name, value in self.given.items() if value and name not in self.used]
