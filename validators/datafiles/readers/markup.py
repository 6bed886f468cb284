"""Streams the XML formats without building a tree or calling Python for each element.

Most bytes of such a file are base64. These payloads are cut out first. Expat then checks that what remains
is well-formed, with no handlers, and the readers pick their few values from it with patterns.
"""

import re
from collections.abc import Callable, Collection
from itertools import chain, zip_longest
from pyexpat import ErrorString, ExpatError, ParserCreate

from validators.datafiles.facts import Damage, Facts, printable
from validators.datafiles.readers.base import Reader, ToUtf8
from validators.datafiles.stream.sniff import Sniffed
from validators.limits import MIB

PAYLOAD_MARK = b"\0"
"""Stands where a payload was. Well-formed XML cannot hold it."""
LONGEST_CHECKED_PAYLOAD = 16 * MIB
LONGEST_WANTED_PAYLOAD = 64 * MIB
LONGEST_MARKUP = 32 * MIB
DEEPEST_NESTING = 10_000

_ASIDE = re.compile(rb"<!--.*?(-->|\Z)|<\?.*?(\?>|\Z)|<!\[CDATA\[(.*?)(\]\]>|\Z)", re.S)
_NEWLINE = ord("\n")
_DECLARATION = re.compile(rb"<\?xml[^<>]*\?>")
_ATTRIBUTE = re.compile(rb"""\s([\w:]++)\s*+=\s*+(?:"([^"]*)"|'([^']*)')""")
_TAG = re.compile(rb"""(?:[^>"']++|"[^"]*+"|'[^']*+')*+""")
_TOO_LONG = "One of its XML elements is too long to be read."


def attributes(markup: bytes, start: int = 0) -> dict[bytes, bytes]:
    """The attributes of the tag that `start` lies in, from there on."""
    tag = _TAG.match(markup, start)
    return {name: a or b for name, a, b in _ATTRIBUTE.findall(tag[0] if tag else b"")}


def text_of(value: bytes) -> str:
    text = value[:1000].decode("utf-8", "replace")
    if "&" in text:
        from html import unescape

        text = unescape(text)
    return printable(text).strip()


def line_breaks(payload: bytes) -> int:
    # Few payloads have any, and looking for one is faster than counting.
    return payload.count(b"\n") if _NEWLINE in payload else 0


class MarkupReader(Reader):
    """Hands `_record` each stretch of markup from one `BOUNDARY` to the next, with its payloads."""

    BOUNDARY: re.Pattern[bytes]
    """Its one group names the record."""
    PAYLOAD: re.Pattern[bytes]
    """The start tag of an element that holds base64."""

    def __init__(self, facts: Facts, sniffed: Sniffed, wanted: Collection[int] | None = None) -> None:
        super().__init__(facts, wanted)
        self.on_markup: Callable[[bytes], None] | None = None
        self._to_utf8 = ToUtf8(sniffed.encoding)
        self._prefix = sniffed.prefix.encode()
        self._longest_payload = LONGEST_CHECKED_PAYLOAD if wanted is None else LONGEST_WANTED_PAYLOAD
        self._expat = ParserCreate("utf-8")
        self._expat.StartDoctypeDeclHandler = _refuse_definitions
        self._lines_unparsed = 0
        self._depth = 0
        self._pending = b""
        self._in_long_text = False
        self._name = b""
        self._pieces: list[bytes] = []
        self._payloads: list[bytes | None] = []

    def _record(self, name: bytes, markup: bytes, payloads: list[bytes | None]) -> None:
        """`markup` follows the name. What precedes the first boundary has the name b''."""
        raise NotImplementedError

    def feed(self, block: bytes) -> None:
        data = self._pending + self._to_utf8(block)
        cut = _last_whole(data)
        self._pending = data[cut:]
        self._take(data[:cut])
        if len(self._pending) > self._longest_payload:
            self._pass_over_long_text()

    def close(self) -> None:
        try:
            self._take(self._pending)
            if self.wanted is None:
                self._expat.Parse(b"", True)
        except ExpatError:
            count = self.facts.spectra
            where = f", after {count:,} {'spectrum' if count == 1 else 'spectra'}" if count else ""
            raise Damage(f"It is cut short: the XML stops before its closing tag{where}.") from None
        self._end_record(b"")

    def _pass_over_long_text(self) -> None:
        """Let go of an array that is too long to hold. It is checked only as XML."""
        end = self._pending.find(b">") + 1
        if self._pending.find(b"<", end) >= 0:
            raise Damage(_TOO_LONG)
        self._take(self._pending[:end])
        if self.PAYLOAD.match(self._pending[:end]):
            self._payloads[-1:] = [None]
        self._check(self._pending[end:])
        self._pending = b""
        self._in_long_text = True

    def _take(self, data: bytes) -> None:
        if self._in_long_text and data:
            text, bracket, rest = data.partition(b"<")
            self._check(text)
            data, self._in_long_text = bracket + rest, not bracket
        if self._prefix:
            data = data.replace(b"<" + self._prefix, b"<").replace(b"</" + self._prefix, b"</")
        if declaration := _DECLARATION.match(data):
            self._check(declaration[0])
            data = data[declaration.end() :]
        if _may_have_asides(data):
            self._check(data)
            data = _ASIDE.sub(lambda aside: (aside[3] or b"").replace(b"<", b"&lt;"), data)
            self._split(*self._cut_payloads(data))
        else:
            self._take_plain(data)

    def _take_plain(self, data: bytes) -> None:
        """Take data without comments, instructions or CDATA."""
        segments, payloads = self._cut_payloads(data)
        # Line breaks stay, so that an error names the right line.
        breaks = (b"\n" * line_breaks(text) for text in payloads)
        self._check(b"".join(chain.from_iterable(zip_longest(segments, breaks, fillvalue=b""))))
        self._split(segments, payloads)

    def _cut_payloads(self, data: bytes) -> tuple[list[bytes], list[bytes]]:
        """Segments of markup, and the payload that follows each but the last."""
        segments, payloads, at = [], [], 0
        while tag := self.PAYLOAD.search(data, at):
            start = tag.end()
            segments.append(data[at:start])
            at = data.find(b"<", start)
            if at < 0:
                at = len(data)
            payloads.append(data[start:at])
        segments.append(data[at:])
        return segments, payloads

    def _check(self, markup: bytes) -> None:
        if self.wanted is not None:
            return
        try:
            self._expat.Parse(markup)
        except ExpatError as error:
            line, reason = error.lineno + self._lines_unparsed, ErrorString(error.code)
            if "invalid token" in reason and "\ufffd" in markup.decode(errors="replace"):
                reason = "its encoding is UTF-8, but it has a sign such as µ in another encoding"
            raise Damage(f"Its XML is broken at line {line:,}: {reason}.") from None
        if self.on_markup:
            self.on_markup(markup)

    def _split(self, segments: list[bytes], payloads: list[bytes]) -> None:
        for segment, payload in zip_longest(segments, payloads):
            first, *rest = self.BOUNDARY.split(segment)
            self._pieces.append(first)
            for at in range(0, len(rest), 2):
                self._end_record(rest[at])
                self._pieces.append(rest[at + 1])
            if payload is not None:
                self._pieces.append(PAYLOAD_MARK)
                self._payloads.append(payload)
        self._pieces = [b"".join(self._pieces)]
        self._check_depth(self._pieces[0])
        if len(self._pieces[0]) > LONGEST_MARKUP:
            raise Damage(_TOO_LONG)
        if sum(len(text) for text in self._payloads if text) > 2 * self._longest_payload:
            self._payloads = [None] * len(self._payloads)

    def _check_depth(self, markup: bytes) -> int:
        """How many elements are open after it. Expat keeps each of them in memory."""
        depth = self._depth + markup.count(b"<") - 2 * markup.count(b"</") - markup.count(b"/>")
        if depth > DEEPEST_NESTING:
            raise Damage(f"Its XML is nested deeper than the limit of {DEEPEST_NESTING:,} levels.")
        return depth

    def _end_record(self, next_name: bytes) -> None:
        markup = b"".join(self._pieces)
        # A record that its own end tag follows leaves nothing open, which spares counting in most of a file.
        if next_name != b"/" + self._name:
            opened, closed = not self._name.startswith(b"/"), next_name.startswith(b"/")
            self._depth = self._check_depth(markup) + opened - closed
        self._record(self._name, markup, self._payloads)
        self._name, self._pieces, self._payloads = next_name, [], []


def _may_have_asides(data: bytes) -> bool:
    # A search for one byte is many times faster than one for two.
    return (b"!" in data and b"<!" in data) or (b"?" in data and b"<?" in data)


def _last_whole(data: bytes) -> int:
    """Where to cut so that no tag, comment or payload is split."""
    if not _may_have_asides(data):
        cut = max(data.rfind(b"<"), 0)
        # A bare bracket may begin a CDATA section, which belongs with the tag before it.
        return max(data.rfind(b"<", 0, cut), 0) if cut == len(data) - 1 else cut
    cut = start = 0
    for aside in _ASIDE.finditer(data):
        cut = max(cut, data.rfind(b"<", start, aside.start()))
        start = aside.end()
    # The longest opening of an aside, `<![CDATA[`, may itself be unfinished.
    return max(cut, data.rfind(b"<", start, max(start, len(data) - 8)))


def _refuse_definitions(name: str, system: str | None, public: str | None, has_subset: int) -> None:
    if has_subset or system:
        raise Damage(
            "It has a DTD, which can define XML entities. No converter writes one, so it is refused."
        )
