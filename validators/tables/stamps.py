"""Notes on a workbook's sheets, kept in its document properties, which a spreadsheet saves again."""

import zipfile
import zlib
from collections.abc import Mapping
from typing import Any, BinaryIO
from xml.etree import ElementTree

_PART = "docProps/custom.xml"
_PREFIX = "Metaboport sheet "
_LARGEST_PART = 1 << 18


def add_stamps(workbook: Any, stamps: Mapping[str, str]) -> None:
    from openpyxl.packaging.custom import StringProperty

    for sheet, text in stamps.items():
        workbook.custom_doc_props.append(StringProperty(name=_PREFIX + sheet, value=text))


def read_stamps(stream: BinaryIO) -> dict[str, str]:
    """A workbook's stamps, by the name that each sheet had. Most workbooks have none."""
    try:
        with zipfile.ZipFile(stream) as archive, archive.open(_PART) as part:
            properties = ElementTree.fromstring(part.read(_LARGEST_PART))
    except (
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
        EOFError,
        LookupError,
        RuntimeError,
        ValueError,
    ):
        return {}
    named = {one.get("name", ""): "".join(one.itertext()).strip() for one in properties}
    return {name.removeprefix(_PREFIX): text for name, text in named.items() if name.startswith(_PREFIX)}
