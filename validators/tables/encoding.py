"""Decodes a text file without being told its encoding."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows-1252, with its five unassigned bytes read as browsers read them.
_WESTERN = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_ESCAPED_TO_WESTERN = {0xDC00 + byte: _WESTERN[byte] for byte in range(128, 256)}
_ESCAPED = re.compile("[\udc80-\udcff]")
_UNESCAPED = re.compile("[^\0-\x7f\udc80-\udcff]")
_NON_ASCII_RUN = re.compile(r"[^\0-\x7f]+")
_HALF_WIDTH_WORD = re.compile("[\uff66-\uff9f]{3}")


def decode(data: bytes, *, complete: bool = True) -> str:
    """`complete=False` says that the data may end in the middle of a character."""
    if wide := _wide_encoding(data):
        return data.decode(wide, "replace").lstrip("\ufeff")
    if not complete:
        data = data[: max(data.rfind(b"\n"), data.rfind(b"\r")) + 1] or data
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode().lstrip("\ufeff")
    except UnicodeDecodeError:
        pass
    if japanese := _as_japanese(data):
        return japanese
    mixed = data.decode(errors="surrogateescape")
    if 2 * _UNESCAPED.subn("", mixed)[1] >= _ESCAPED.subn("", mixed)[1]:
        # UTF-8 to which an older program has added some lines.
        return mixed.translate(_ESCAPED_TO_WESTERN)
    return data.decode("latin-1").translate(_WESTERN)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:4096].rstrip(b"\0")
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) / 10, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _as_japanese(data: bytes) -> str | None:
    """Western text is often valid Shift-JIS too, but then gives lone, rare characters inside Latin words."""
    try:
        text = data.decode("cp932")
    except UnicodeDecodeError:
        return None
    votes = 0
    for run in _NON_ASCII_RUN.finditer(text):
        leads = [char.encode("cp932", "replace")[0] for char in run[0][:8]]
        kana_or_signs = any(0x81 <= lead <= 0x83 or lead == 0x87 for lead in leads)
        common_kanji = sum(0x88 <= lead <= 0x98 for lead in leads)
        neighbours = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
        alone = not any(char.isalnum() or char == " " for char in neighbours)
        japanese = kana_or_signs or common_kanji >= (1 if alone else 2) or _HALF_WIDTH_WORD.search(run[0])
        votes += 2 if japanese else -1
    return text if votes > 0 else None
