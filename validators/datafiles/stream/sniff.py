"""Tells a file's format from its bytes."""

import re
from typing import NamedTuple

from validators.datafiles.stream.gunzip import GZIP_MAGIC
from validators.encoding import detect_encoding

HEAD_BYTES = 1 << 16
ARCHIVES = frozenset({"zip", "tar", "gzip", "bzip2", "xz", "7z", "rar", "zstd"})

_SIGNATURES = {
    b"\x01\xa1" + "Finnigan".encode("utf-16-le"): "thermo-raw",
    b"CDF\x01": "cdf",
    b"CDF\x02": "cdf",
    b"\x89HDF\r\n\x1a\n": "hdf5",
    b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": "ole",
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
    b"PK\x07\x08PK": "zip",
    GZIP_MAGIC: "gzip",
    b"\xfd7zXZ\x00": "xz",
    b"7z\xbc\xaf\x27\x1c": "7z",
    b"Rar!\x1a\x07": "rar",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"%PDF-": "pdf",
}
_WIDE_ENCODINGS = ("utf-16", "utf-16-le", "utf-16-be", "utf-32")
_ENCODING_BYTES = 512
_BZIP2 = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\v\f\r\x1a\x1b"))
_ROOT = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->)*+<(!doctype\s+)?([\w.-]+:)?([\w.-]+)", re.S | re.I)
_ROOT_AFTER_DOCTYPE = re.compile(r"<()(\w{1,40}:)?(indexedmzML|mzML|mzXML|nmrML)\b")
_XML_FORMATS = {"indexedmzML": "mzML", "mzML": "mzML", "mzXML": "mzXML", "msRun": "mzXML", "nmrML": "nmrML"}
_HTML_ROOTS = frozenset({"html", "head", "body", "script", "meta", "title", "div", "h1"})
_DECLARED = re.compile(r"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]{1,40})["']""", re.A)
_IMAGING = re.compile(r"""IMS:10000(?:80|30|31)["']""")
_MGF = re.compile(r"(?:\s|[#;!/][^\r\n]*+|\w[\w \[\]]*+=[^\r\n]*+)*+BEGIN IONS[ \t]*(?:[\r\n]|$)", re.I)
# Mascot Distiller and others write a header of any length and form.
_MGF_AFTER_REMARKS = re.compile(r"\nBEGIN IONS[ \t]*+\r?\n(?:\s|[^\n=]*+=[^\n]*+)*+\d[^\n]*+\n")
_LONGEST_MGF_HEADER = 1 << 20


class Sniffed(NamedTuple):
    format: str
    encoding: str = "utf-8"
    prefix: str = ""
    """The namespace prefix of an XML file's root, with its colon."""


def sniff(head: bytes) -> Sniffed:
    """Judge by the first bytes. A zip or an OLE file may yet turn out to be something more exact."""
    head, longer = head[:HEAD_BYTES], head[:_LONGEST_MGF_HEADER]
    if not head:
        return Sniffed("empty")
    if head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]:
        return Sniffed("tar")
    for signature, name in _SIGNATURES.items():
        if head.startswith(signature):
            return Sniffed(name)
    if _BZIP2.match(head):
        return Sniffed("bzip2")

    encoding = detect_encoding(head[:_ENCODING_BYTES], _WIDE_ENCODINGS, "utf-8")
    text = head.decode(encoding, "replace").lstrip("\ufeff")
    if root := _ROOT.match(text):
        if encoding == "utf-8" and not head.startswith(b"\xef\xbb\xbf"):
            encoding = _declared_encoding(text)
        if markup := _markup(text, root, encoding):
            return markup
    if _MGF.match(text):
        return Sniffed("mgf", encoding)
    if not _is_text(text, encoding):
        return Sniffed("binary", encoding)
    return Sniffed(
        "mgf" if _MGF_AFTER_REMARKS.search(longer.decode(encoding, "replace")) else "text", encoding
    )


def _declared_encoding(text: str) -> str:
    declared = _DECLARED.match(text)
    name = declared[1].lower() if declared else "utf-8"
    # The declaration was legible byte by byte, so a claim of UTF-16 is wrong. .NET writers make it.
    return "utf-8" if name.startswith(("utf", "ucs")) or "ascii" in name else name


def _markup(text: str, root: re.Match[str], encoding: str) -> Sniffed | None:
    if root[3].lower() in _HTML_ROOTS:
        return Sniffed("html")
    if root[1]:
        root = _ROOT_AFTER_DOCTYPE.search(text) or root
    if name := _XML_FORMATS.get(root[3]):
        return Sniffed("imzML" if name == "mzML" and _IMAGING.search(text) else name, encoding, root[2] or "")
    return Sniffed("xml") if text.lstrip().startswith("<?xml") or text.rstrip().endswith(">") else None


def _is_text(text: str, encoding: str) -> bool:
    if encoding != "utf-8" and text.count("\ufffd") > 1 + len(text) // 500:
        return False
    # Exports end in padding now and then, and a stray control character does not make a sheet binary.
    data = text.rstrip("\0").encode()
    return bool(data) and len(data) - len(data.translate(None, _CONTROLS)) <= len(data) // 100
