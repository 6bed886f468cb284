"""Detects the encoding of text whose file does not state it."""

UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
# What Excel and instrument software write in Western and in Japanese labs, with the names that users know.
LEGACY = {"cp1252": "Windows-1252", "cp932": "Shift-JIS"}


def detect_encoding(data: bytes, among: tuple[str, ...], default: str, *, cut: int = 0) -> str:
    """The likeliest codec, or `default` if none fits. The last `cut` bytes may end inside a character."""
    import chardet

    found = chardet.detect(
        data,
        include_encodings=among,
        max_bytes=max(len(data) - cut, 1),
        compat_names=False,
        no_match_encoding=None,
        empty_input_encoding=None,
    )
    return found["encoding"] or default
