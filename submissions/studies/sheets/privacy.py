"""Takes contact addresses out of sheets, wherever they stand."""

import re

from submissions.core.addresses import ADDRESS, MAY_HOLD_ADDRESS, REMOVED, without_addresses
from submissions.files.tables import Rows
from validators.study.idf import fields as f
from validators.study.idf.sheet import Idf

_CONTACT_LABEL = re.compile(r"mail|phone|(?<![a-z])(?:fax|tel)(?![a-z])", re.IGNORECASE)
# Shorter values of a contact field, such as "none", are ordinary words elsewhere.
_SHORTEST_CONTACT = 8


def is_contact_label(label: str) -> bool:
    return f.field_named(label) in f.CONTACT or _CONTACT_LABEL.search(label) is not None


class Redactor:
    """Removes whatever looks like an e-mail address, and the IDF's own addresses however they are spelt."""

    def __init__(self, idf: Idf) -> None:
        given = {text for line in idf.lines if line.field == f.EMAIL for text in line.values}
        odd = [text for text in given if len(text) >= _SHORTEST_CONTACT and "." in text]
        odd = [text for text in odd if not ADDRESS.fullmatch(text)]
        self._odd = re.compile("|".join(map(re.escape, odd)), re.IGNORECASE) if odd else None

    def text(self, text: str) -> str:
        if self._odd:
            text = self._odd.sub(REMOVED, text)
        return without_addresses(text)

    def row(self, row: list[str]) -> list[str]:
        return list(map(self.text, row)) if self._odd or MAY_HOLD_ADDRESS.search("".join(row)) else row

    def rows(self, rows: Rows) -> Rows:
        return list(map(self.row, rows))


def without_contacts(idf_rows: Rows) -> Rows:
    """Takes an IDF in the standard layout."""
    return [row for row in idf_rows if not (row and is_contact_label(row[0]))]
