"""The syntax of identifiers. Nothing is looked up: a well-formed identifier may still name nothing.

Each `tidy_*` function returns the usual spelling, or None where the text is no such identifier.
"""

import re
from typing import NamedTuple


class Database(NamedTuple):
    name: str
    prefix: str
    """A pattern for what may stand before the accession."""
    accession: str
    """A pattern with one group, which `spelling` and `link` take."""
    spelling: str
    link: str
    example: str
    distinctive: bool = False
    """Whether the accession tells its database without a prefix."""


_NUMBER = r"([1-9][0-9]{0,9})(?:\.0)?"
DATABASES = {
    "chebi": Database(
        "ChEBI", "chebi", _NUMBER, "CHEBI:{}", "https://www.ebi.ac.uk/chebi/CHEBI:{}", "CHEBI:16919"
    ),
    "hmdb": Database(
        "HMDB", "hmdb", "HMDB([0-9]{7}|[0-9]{5})", "HMDB{:0>7}", "https://hmdb.ca/metabolites/HMDB{:0>7}",
        "HMDB0000064", distinctive=True,
    ),
    "kegg": Database(
        "KEGG", r"kegg(?:[ ._](?:compound|drug|glycan))?|cpd", "([CDG][0-9]{5})", "{}",
        "https://www.kegg.jp/entry/{}", "C00300", distinctive=True,
    ),
    "pubchem": Database(
        "PubChem", r"pubchem(?:[ ._:]?(?:compound|cid))?|cid", _NUMBER, "CID:{}",
        "https://pubchem.ncbi.nlm.nih.gov/compound/{}", "CID:586",
    ),
    "chemspider": Database(
        "ChemSpider", "chemspider|csid", _NUMBER, "CSID:{}",
        "https://www.chemspider.com/Chemical-Structure.{}.html", "CSID:566",
    ),
    "lipidmaps": Database(
        "LIPID MAPS", "lipid[ _]?maps", "(LM(?:FA|GL|GP|SP|ST|PR|SL|PK)[0-9]{4}[0-9A-Z]{4,6})", "{}",
        "https://www.lipidmaps.org/databases/lmsd/{}", "LMFA01010001", distinctive=True,
    ),
    "metlin": Database("METLIN", "metlin", _NUMBER, "METLIN:{}", "", "METLIN:7"),
    "inchikey": Database(
        "InChIKey", "inchikey", "([A-Z]{14}-[A-Z]{8}[SN]A-[A-Z])", "{}", "", "CVSVTCORWBXHQV-UHFFFAOYSA-N",
        distinctive=True,
    ),
    "cas": Database(
        "CAS", "cas(?:[ -]?rn)?", "([1-9][0-9]{1,6}-[0-9]{2}-[0-9])", "{}",
        "https://commonchemistry.cas.org/detail?cas_rn={}", "57-00-1", distinctive=True,
    ),
}  # fmt: skip
_PATTERNS = {
    key: re.compile(rf"(?P<prefix>(?:{base.prefix})[:=_ ]{{0,2}})?{base.accession}", re.IGNORECASE | re.ASCII)
    for key, base in DATABASES.items()
}


class Identifier(NamedTuple):
    database: str
    """A key of `DATABASES`."""
    accession: str

    @property
    def url(self) -> str | None:
        return DATABASES[self.database].link.format(self.accession) or None

    def __str__(self) -> str:
        return DATABASES[self.database].spelling.format(self.accession)


def parse_identifier(text: str, database: str | None = None) -> Identifier | None:
    """Read a compound's identifier. A bare number is one only where the `database` is given."""
    for key in [database] if database else DATABASES:
        found = _PATTERNS[key].fullmatch(text.strip())
        if not found or not (database or found["prefix"] or DATABASES[key].distinctive):
            continue
        if key != "cas" or is_cas(found[2]):
            return Identifier(key, found[2].upper().zfill(7 if key == "hmdb" else 0))
    return None


def claimed_database(text: str) -> str | None:
    """The database whose prefix the text starts with, however malformed the rest is."""
    for key, database in DATABASES.items():
        if re.match(rf"(?:{database.prefix})(?![a-z])", text.strip(), re.IGNORECASE):
            return key
    return None


class CasReading(NamedTuple):
    number: str | None
    """The valid number that the text holds or, with a `problem`, that it most likely stood for."""
    problem: str | None = None
    """`date`, `dragged`, `hyphens`, `check-digit` or `malformed`."""
    alternative: str | None = None
    """A second valid number, where a date can be read both month first and day first."""


_CAS = re.compile(r"(?:CAS[ :#]*)?([0-9]{1,7})-([0-9]{1,2})-([0-9]{1,4})(?:[ ,;(].*)?", re.ASCII | re.DOTALL)
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})(?:[ T]00:00(?::00)?)?")
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4}|[0-9]{2})(?: 0?0:00(?::00)?)?")


def is_cas(text: str) -> bool:
    """Whether the text is exactly a CAS number whose check digit fits."""
    found = re.fullmatch(r"([1-9][0-9]{1,6})-([0-9]{2})-([0-9])", text)
    return found is not None and _with_check_digit(found[1], found[2]) == text


def read_cas(text: str, above: str | None = None) -> CasReading:
    """Read a CAS number, which may have a remark after it, and undo what spreadsheets do to one.

    `above` is the text of the cell above, which tells a number that was counted up by dragging.
    """
    text = re.sub("[‐‑–−]", "-", text.strip())
    parts = _CAS.fullmatch(text)
    if parts and is_cas(number := f"{parts[1].lstrip('0')}-{parts[2]}-{parts[3]}"):
        return CasReading(number)
    previous = _CAS.fullmatch(above.strip()) if above else None
    if parts and previous and previous.group(1, 2) == parts.group(1, 2) and parts[3][0] != "0":
        fitting = _with_check_digit(parts[1], parts[2])
        if is_cas(fitting) and int(parts[3]) == int(previous[3]) + 1:
            return CasReading(fitting, "dragged")
    if candidates := _before_it_was_a_date(text):
        valid = list(dict.fromkeys(filter(is_cas, candidates)))
        if valid or not parts or parts[3][0] == "0" != parts[3]:
            return CasReading(valid[0] if valid else None, "date", valid[1] if len(valid) > 1 else None)
    if parts and is_cas(fitting := _with_check_digit(parts[1], parts[2])):
        return CasReading(fitting, "dragged" if len(parts[3]) > 1 else "check-digit")
    if is_cas(number := f"{text[:-3]}-{text[-3:-1]}-{text[-1:]}"):
        return CasReading(number, "hyphens")
    return CasReading(None, "malformed")


def _with_check_digit(first: str, second: str) -> str:
    total = sum(place * int(digit) for place, digit in enumerate(reversed(first + second), 1))
    return f"{first}-{second}-{total % 10}"


def _before_it_was_a_date(text: str) -> list[str]:
    if found := _YEAR_FIRST.fullmatch(text):
        year, orders = found[1], [(found[2], found[3])]
    elif found := _YEAR_LAST.fullmatch(text):
        year, orders = found[3], [(found[1], found[2]), (found[2], found[1])]
    else:
        return []
    # Excel reads 58-08-2 as the year 1958.
    years = [year, year[2:]] if year[:2] in ("19", "20") and len(year) == 4 else [year]
    return [
        f"{int(first)}-{int(month):02}-{int(day)}"
        for first in years
        for month, day in orders
        if 1 <= int(month) <= 12 and 1 <= int(day) <= 9
    ]


def tidy_pubmed(text: str) -> str | None:
    prefix = r"(?:(?:pmid|pubmed)[: ]{0,2}|https?://pubmed\.ncbi\.nlm\.nih\.gov/)?"
    found = re.fullmatch(prefix + r"([1-9][0-9]{0,7})(?:\.0|/)?", text.strip(), re.IGNORECASE)
    return found[1] if found else None


def tidy_doi(text: str) -> str | None:
    prefix = r"(?:doi[: ]{1,2}|(?:https?://)?(?:dx\.)?doi\.org/)?"
    found = re.fullmatch(prefix + r"(10\.[0-9]{4,9}(?:\.[0-9]+)*/\S+)", text.strip(), re.IGNORECASE)
    return found[1] if found else None


def tidy_orcid(text: str) -> str | None:
    """The ORCID iD with hyphens, if its check character (ISO 7064 MOD 11-2) fits."""
    bare = re.sub(r"^(?:(?:https?://)?(?:www\.)?orcid\.org/|orcid[: ]*)|[- ]", "", text.strip().lower())
    if not re.fullmatch("[0-9]{15}[0-9x]", bare):
        return None
    total = 0
    for digit in bare[:15]:
        total = (total + int(digit)) * 2
    if "0123456789x"[(12 - total % 11) % 11] != bare[15]:
        return None
    return "-".join(bare[start : start + 4] for start in range(0, 16, 4)).upper()


def is_email(text: str) -> bool:
    pattern = r"[\w!#$%&'*+/=?^`{|}~-]+(?:\.[\w!#$%&'*+/=?^`{|}~-]+)*@(?:[^\W_][\w-]*\.)+[^\W\d_][\w-]+"
    return len(text) <= 254 and re.fullmatch(pattern, text) is not None
