"""The classic and 64-bit-offset netCDF layouts, read as a stream. The libraries need a seekable file."""

import struct
import sys
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

from validators.datafiles.facts import Damage

_TYPE_CODES = {1: "b", 2: "c", 3: "h", 4: "i", 5: "f", 6: "d"}
_DIMENSIONS, _VARIABLES, _ATTRIBUTES = 10, 11, 12
_UNKNOWN_RECORDS = 0xFFFFFFFF
_MOST_DIMENSIONS = 32
_BROKEN = "Its netCDF header is damaged."

Attributes = dict[str, str | float]


class HeaderIncomplete(Exception):
    """More bytes are needed."""


@dataclass(slots=True)
class Variable:
    code: str
    attributes: Attributes
    begin: int
    count: int
    """Its values; for a record variable, those in one record."""
    in_records: bool
    stride: int
    taken: int = 0

    @property
    def width(self) -> int:
        return struct.calcsize(self.code)

    def take(self, data: bytes, offset: int) -> bytes:
        """The bytes of the next values that lie wholly in `data`, which starts at `offset` in the file."""
        width = self.width
        start = self.begin + self.taken * self.stride - offset
        count = min(self.count - self.taken, (len(data) - start - width) // self.stride + 1)
        if start < 0 or count <= 0:
            return b""
        self.taken += count
        if self.stride == width:
            return data[start : start + count * width]
        values = bytearray(count * width)
        for byte in range(width):
            values[byte::width] = data[start + byte : start + (count - 1) * self.stride + width : self.stride]
        return bytes(values)

    def numbers(self, raw: bytes) -> Sequence[float]:
        values = array(self.code.replace("c", "b"), raw)
        if sys.byteorder == "little":
            values.byteswap()
        return values

    def scaled(self, value: float) -> float:
        scale, shift = self.attributes.get("scale_factor"), self.attributes.get("add_offset")
        return value * (scale if isinstance(scale, float) and scale else 1.0) + (
            shift if isinstance(shift, float) else 0.0
        )


class Header:
    """`variables` has those that can be streamed: all but tables whose rows are records."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._at = 4
        records = self._integer()
        self._dimensions = [(self._name(), self._integer())[1] for _ in self._list(_DIMENSIONS)]
        self.attributes = self._attributes()
        declared = dict((self._name(), self._variable()) for _ in self._list(_VARIABLES))  # noqa: C402

        sizes = [v.count * v.width for v in declared.values() if v.in_records]
        # Each variable's part of a record is padded to four bytes, unless it is the only one.
        record_bytes = sizes[0] if len(sizes) == 1 else sum(size + -size % 4 for size in sizes)
        self.file_bytes = self._at
        self.variables: dict[str, Variable] = {}
        for name, variable in declared.items():
            end = variable.begin + variable.count * variable.width
            if not variable.in_records:
                self.file_bytes = max(self.file_bytes, end)
                self.variables[name] = variable
                continue
            if 0 < records < _UNKNOWN_RECORDS:
                self.file_bytes = max(self.file_bytes, end + (records - 1) * record_bytes)
            if variable.count == 1:
                variable.count, variable.stride = records, record_bytes
                self.variables[name] = variable

    def _bytes(self, size: int) -> bytes:
        start = self._at
        self._at += size + -size % 4
        if self._at > len(self._data):
            raise HeaderIncomplete
        return self._data[start : start + size]

    def _integer(self, size: int = 4) -> int:
        return int.from_bytes(self._bytes(size), "big")

    def _name(self) -> str:
        return self._bytes(self._integer()).decode("latin-1")

    def _list(self, tag: int) -> range:
        found, count = self._integer(), self._integer()
        if found != tag and (found or count):
            raise Damage(_BROKEN)
        return range(count)

    def _type_code(self) -> str:
        if code := _TYPE_CODES.get(self._integer()):
            return code
        raise Damage(_BROKEN)

    def _attributes(self) -> Attributes:
        attributes: Attributes = {}
        for _ in self._list(_ATTRIBUTES):
            name, code = self._name(), self._type_code()
            raw = self._bytes(self._integer() * struct.calcsize(code))
            if code == "c":
                attributes[name] = raw.partition(b"\0")[0].decode("latin-1")
            elif raw:
                attributes[name] = float(struct.unpack_from(">" + code, raw)[0])
        return attributes

    def _variable(self) -> Variable:
        ids = [self._integer() for _ in range(self._integer())]
        if len(ids) > _MOST_DIMENSIONS or any(id >= len(self._dimensions) for id in ids):
            raise Damage(_BROKEN)
        shape = [self._dimensions[id] for id in ids]
        attributes, code = self._attributes(), self._type_code()
        self._integer()  # The stated size overflows for large variables, so it is worked out instead.
        begin = self._integer(8 if self._data[3] == 2 else 4)
        in_records = shape[:1] == [0]
        return Variable(code, attributes, begin, prod(shape[in_records:]), in_records, struct.calcsize(code))
