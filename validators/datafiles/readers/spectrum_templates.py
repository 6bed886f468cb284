"""Reads an element in one step where it differs from an earlier one only in plain values.

A converter writes thousands of spectra in a handful of shapes. A template is a pattern made from one of them:
its markup letter for letter, with a slot for each value that may change and for each payload. Whatever fits
is well-formed, since no slot takes a character that XML gives a meaning. It holds no path that the earlier
one lacked, since no slot takes a slash. So it needs neither the parser nor the search for paths.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from operator import itemgetter
from pyexpat import ExpatError, ParserCreate
from typing import Generic, NamedTuple, TypeVar

from validators.datafiles.readers.markup import PAYLOAD_MARK, line_breaks

Form = TypeVar("Form")
Texts = Sequence[bytes | None]

# Making a template takes as long as reading some dozens of elements without one.
SEEN_BEFORE_TEMPLATED = 8
MOST_TEMPLATES = 16
LONGEST_SHAPE = 1 << 15
# With this many more misses than fits, a file's elements are too unlike for templates to pay.
PATIENCE = 500

# Printable ASCII, but for " % & ' / < > and the backslash.
_PLAIN = rb"[ !#$(-.0-;=?-\[\]-~]*+"
_QUOTING = _PLAIN + rb"(?:&quot;%b)*+" % _PLAIN
# The values of `value`, `id`, `index`, `spectrumRef` and the lengths.
_VALUE_START = rb'="(?<=(?:alue|.\sid|ndex|mRef|ngth)=")'
# Few values hold quotation marks, and a slot that takes them is slower.
_SLOTS = {b"\1": _PLAIN, b"\2": _QUOTING}
_VALUES = {b'="%b"' % mark: re.compile(_VALUE_START + slot + b'"') for mark, slot in _SLOTS.items()}
_MARK = re.compile(b"([\0-\2])")
_LINE_BREAK = re.compile(rb"\r\n?|\n")


class Template(NamedTuple, Generic[Form]):
    start: re.Pattern[bytes]
    after_payloads: list[re.Pattern[bytes]]
    """Payloads lie between the patterns, since `find` crosses them many times as fast."""
    constants: list[bytes | None]
    pick: Callable[[Texts], Texts]
    """The element's texts, out of the constants and what the slots took."""
    form: Form
    lines: int
    """The line breaks outside its payloads."""


class Templates(Generic[Form]):
    """`read` takes markup and payloads in which names stand for the slots.

    It gives what all such elements share, and the texts that it wants of each. Or None, for no template.
    """

    def __init__(self, read: Callable[[bytes, list[bytes]], tuple[Form, Texts] | None]) -> None:
        self._read = read
        self._templates: list[Template[Form]] = []
        self._seen: Counter[int] = Counter()
        self._patience = PATIENCE

    @property
    def pay(self) -> bool:
        return self._patience > 0

    def fit(self, data: bytes, start: int) -> tuple[Form, Texts, int, int] | None:
        """The form and the texts of the element that starts here, its line breaks, and its end."""
        for first, others, constants, pick, form, lines in self._templates:
            if not (match := first.match(data, start)):
                continue
            taken = [*constants, *match.groups()]
            for pattern in others:
                at = match.end()
                end = data.find(b"<", at)
                if end < 0 or not (match := pattern.match(data, end)):
                    break
                taken += (payload := data[at:end], *match.groups())
                lines += line_breaks(payload)
            else:
                self._patience += 1
                return form, pick(taken), lines, match.end()
        return None

    def learn(self, segments: list[bytes]) -> None:
        """Note an element that no template fitted, given as its markup between the payloads."""
        self._patience -= 1
        if len(self._templates) == MOST_TEMPLATES or sum(map(len, segments)) > LONGEST_SHAPE:
            return
        if any(mark in segment for segment in segments for mark in (PAYLOAD_MARK, *_SLOTS)):
            return
        shape = PAYLOAD_MARK.join(segments)
        for marked, value in _VALUES.items():
            shape = value.sub(marked, shape)
        if len(self._seen) > PATIENCE:
            self._seen.clear()
        self._seen[hash(shape)] += 1
        if self._seen[hash(shape)] == SEEN_BEFORE_TEMPLATED and _is_one_element(shape):
            self._add(shape)

    def _add(self, shape: bytes) -> None:
        pieces = {b"\1%d" % number: piece for number, piece in enumerate(_MARK.split(shape))}
        markup = b"".join(name if piece in _SLOTS else piece for name, piece in pieces.items())
        payloads = [name for name, piece in pieces.items() if piece == PAYLOAD_MARK]
        if (reading := self._read(markup, payloads)) is None:
            return
        form, texts = reading
        constants = [text for text in texts if text not in pieces]
        taken, patterns = constants.copy(), [b""]
        for name, piece in pieces.items():
            if piece == PAYLOAD_MARK:
                taken.append(name)
                patterns.append(b"")
            elif name in texts:
                taken.append(name)
                patterns[-1] += b"(%b)" % _SLOTS[piece]
            else:
                patterns[-1] += _SLOTS.get(piece) or re.escape(piece)
        first, *others = map(re.compile, patterns)
        pick = itemgetter(*map(taken.index, texts))
        self._templates.append(
            Template(first, others, constants, pick, form, len(_LINE_BREAK.findall(shape)))
        )


def _is_one_element(shape: bytes) -> bool:
    """This also refuses a slot that lies between two values, where it only looked like one."""
    try:
        ParserCreate("utf-8").Parse(_MARK.sub(b"0", shape), True)
    except ExpatError:
        return False
    return True
