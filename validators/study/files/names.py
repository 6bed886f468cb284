"""File names as the sheets give them."""

import re
import unicodedata

_FORBIDDEN = re.compile(r"[^A-Za-z0-9_.\-/]+")
_COMPRESSED = (".gz", ".bz2", ".xz")


def normalised(name: str) -> str:
    """The path that a cell means: `.\\raw\\a.d\\` gives `raw/a.d`."""
    return name.replace("\\", "/").removeprefix("./").strip("/")


def base_name(path: str) -> str:
    return path.rpartition("/")[2]


def extension(path: str) -> str:
    """A name's extension, in lower case and with its dot. That of `a.mzML.gz` is `.mzml`."""
    name = base_name(path).lower()
    if name.endswith(_COMPRESSED):
        name = name.rpartition(".")[0]
    return name[name.rfind(".") :] if "." in name else ""


def stem(path: str) -> str:
    """The name without its folders and its extension."""
    name = base_name(path)
    if name.lower().endswith(_COMPRESSED):
        name = name.rpartition(".")[0]
    return name.rpartition(".")[0] or name


def forbidden_characters(path: str) -> str:
    """A phrase that names the characters which a path must not hold. Empty where it holds none."""
    if not _FORBIDDEN.search(path):
        return ""
    found = dict.fromkeys("".join(_FORBIDDEN.findall(path)))
    return ", ".join("a space" if char.isspace() else f"“{char}”" for char in found)


def safe_path(path: str) -> str:
    """The nearest path of allowed characters: `Probe ä (1).raw` gives `Probe_a_1.raw`."""
    if not _FORBIDDEN.search(path):
        return path
    plain = "".join(char for char in unicodedata.normalize("NFKD", path) if not unicodedata.combining(char))
    return re.sub(r"(?<=[^\0/])\0(?=[./]|$)", "", _FORBIDDEN.sub("\0", plain)).replace("\0", "_")
