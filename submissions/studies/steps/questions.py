"""What each step asks. Every answer is one cell of the IDF, or one row of terms."""

from dataclasses import dataclass
from typing import NamedTuple

from django.utils.text import slugify

from submissions.core.text import storable
from submissions.files.tables import Rows
from validators.study.idf import fields as f
from validators.study.idf.editing import idf_in, set_fields, set_value
from validators.study.idf.sheet import Idf, split_list
from validators.tables.values import clean

# With more, a form would send more fields than Django accepts. The grid takes any number.
MOST_MEMBERS = 80
TICKED = (f.STUDY_TYPE, f.DESIGN, f.EXPERIMENT_TYPE)
LISTS = (*TICKED, f.RELATED_STUDY)
PARAGRAPHS = (f.DESCRIPTION, f.PROTOCOL_DESCRIPTION)
# The SDRF refers to these, so each must stay filled in and unlike the others.
REFERRED_TO = (f.FACTOR_NAME, f.PROTOCOL_NAME)


@dataclass(frozen=True)
class Group:
    name: str
    heading: str
    noun: str
    lines: tuple[str, ...]
    """All fields of the IDF that line up in this group."""
    asked: tuple[str, ...]
    identity: tuple[str, ...]
    """The fields that tell one member from another."""
    tucked_away: tuple[str, ...] = ()
    fewest_shown: int = 1
    is_ordered: bool = False


class Question(NamedTuple):
    field: str
    position: int | None = None
    """In its group. None for a field of the study as a whole."""

    @property
    def name(self) -> str:
        slug = slugify(self.field.replace("[", " "))
        return slug if self.position is None else f"{slug}-{self.position + 1}"

    def tidied(self, text: str) -> str:
        """The one spelling of an answer, so that a browser's and a sheet's compare equal."""
        text = clean(storable(text)).replace("\r\n", "\n").replace("\r", "\n")
        if self.field in PARAGRAPHS:
            return text
        text = " ".join(text.split())
        return "; ".join(sorted(set(split_list(text)))) if self.field in LISTS else text

    def answer(self, idf: Idf) -> str:
        if self.field in LISTS:
            return self.tidied(";".join(idf.terms(self.field)))
        return self.tidied(idf.cell(self.field, self._position(idf)))

    def write(self, rows: Rows, text: str) -> None:
        idf = idf_in(rows)
        if self.field in LISTS:
            wanted = split_list(text)
            kept = [term for term in idf.terms(self.field) if term in wanted]
            set_fields(rows, {self.field: list(dict.fromkeys(kept + wanted))})
        else:
            set_value(rows, self.field, self._position(idf), text)

    def _position(self, idf: Idf) -> int:
        if self.position is not None:
            return self.position
        return next((at for at, text in enumerate(idf.cells(self.field)) if text), 0)


@dataclass(frozen=True)
class Page:
    name: str
    label: str
    lede: str
    fields: tuple[str, ...] = ()
    groups: tuple[Group, ...] = ()


PEOPLE = Group(
    "people",
    "People",
    "person",
    f.PERSON,
    asked=(f.FIRST_NAME, f.LAST_NAME, f.AFFILIATION, f.EMAIL, f.ORCID),
    identity=(f.FIRST_NAME, f.LAST_NAME),
    is_ordered=True,
)
PUBLICATIONS = Group(
    "publications",
    "Publications",
    "publication",
    f.PUBLICATION,
    asked=(f.DOI, f.PUBMED, f.PUBLICATION_STATUS, f.PUBLICATION_TITLE, f.PUBLICATION_AUTHORS, f.JOURNAL),
    identity=(f.DOI, f.PUBMED, f.PUBLICATION_TITLE),
    fewest_shown=0,
)
_OF_PROTOCOL = (f.PROTOCOL_NAME, f.PROTOCOL_TYPE, f.HARDWARE, f.SOFTWARE)
PROTOCOLS = Group(
    "protocols",
    "Protocols",
    "protocol",
    f.PROTOCOL,
    asked=(f.PROTOCOL_DESCRIPTION, *_OF_PROTOCOL),
    identity=(f.PROTOCOL_NAME,),
    tucked_away=_OF_PROTOCOL,
    fewest_shown=0,
)
FACTORS = Group("factors", "Factors", "factor", f.FACTOR, asked=(f.FACTOR_NAME,), identity=(f.FACTOR_NAME,))

PAGES = {
    page.name: page
    for page in (
        Page("type", "Type of study", "How were the samples measured?", fields=(f.SUBMISSION_TYPE,)),
        Page(
            "description",
            "Description",
            "This is what people read when they find your study.",
            fields=(f.TITLE, f.DESCRIPTION, *TICKED, f.BIOPROJECT, f.RELATED_STUDY),
        ),
        Page(
            "people",
            "People and publications",
            "The authors, in the order of the citation. To let someone edit, invite them under Sharing.",
            groups=(PEOPLE, PUBLICATIONS),
        ),
        Page(
            "protocols",
            "Protocols",
            "These are the steps of your technique. The methods section of your paper is a good start.",
            groups=(PROTOCOLS,),
        ),
        Page(
            "factors",
            "Factors",
            "A factor is what you varied or compared. If the study has none, just continue.",
            groups=(FACTORS,),
        ),
    )
}
