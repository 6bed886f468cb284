"""An IDF as ISA-Tab's investigation file. Readers want every line of every section, filled or not."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from validators.study.idf import fields as f
from validators.study.idf.sheet import Idf, Member, split_list
from validators.study.isa import names

Rows = list[list[str]]
Entry = Mapping[str, str]
"""One column of a section, by the names of its lines without their prefix."""

_ACCESSION, _SOURCE = "Term Accession Number", "Term Source REF"


def _term(name: str) -> tuple[str, str, str]:
    return name, f"{name} {_ACCESSION}", f"{name} {_SOURCE}"


_ABOUT = ("Identifier", "Title", "Description", "Submission Date", "Public Release Date")
_PUBLICATION = (
    *("PubMed ID", "Publication DOI", "Publication Author List", "Publication Title"),
    *_term("Publication Status"),
)
_PERSON = ("Last Name", "First Name", "Mid Initials", "Email", "Phone", "Fax", "Address", "Affiliation")
_ASSAY = ("File Name", *_term("Measurement Type"), *_term("Technology Type"), "Technology Platform")
_PROTOCOL = (
    *("Name", *_term("Type"), "Description", "URI", "Version", *_term("Parameters Name")),
    *("Components Name", *_term("Components Type")),
)
_ONTOLOGIES = (
    {"Name": "OBI", "File": f"{names.OBO}obi.owl", "Description": "Ontology for Biomedical Investigations"},
    {"Name": names.TAXONOMY, "File": f"{names.OBO}ncbitaxon.owl", "Description": "NCBI Taxonomy"},
)
_TAKEN_OVER = (
    f.VERSION,
    f.SDRF_FILE,
    f.SUBMISSION_DATE,
    f.ORCID,
    f.STUDY_TYPE,
    f.EXPERIMENT_TYPE,
    f.IMPORTED_FROM,
)


class Assays(NamedTuple):
    file: str
    submission_type: str
    nmr: bool


class Outline(NamedTuple):
    """What the IDF does not say."""

    identifier: str
    samples_file: str
    assays: Sequence[Assays]


def investigation(idf: Idf, outline: Outline) -> Rows:
    about = {
        "Identifier": outline.identifier,
        "Title": idf.value(f.TITLE),
        "Description": idf.value(f.DESCRIPTION),
        "Submission Date": idf.value(f.SUBMISSION_DATE),
        "Public Release Date": idf.value(f.RELEASE_DATE),
        "File Name": outline.samples_file,
    }
    designs = [term for field in (f.DESIGN, f.STUDY_TYPE, f.EXPERIMENT_TYPE) for term in idf.terms(field)]
    factors = [{"Name": one[f.FACTOR_NAME], "Type": one[f.FACTOR_TYPE]} for one in idf.members(f.FACTOR)]
    papers, people = idf.members(f.PUBLICATION), idf.members(f.PERSON)
    person_lines = (*_PERSON, *_term("Roles"))
    contacts = [{line: one[f"Person {line}"] for line in (*_PERSON, "Roles")} for one in people]
    return [
        *_section(
            "ONTOLOGY SOURCE REFERENCE",
            "Term Source",
            ("Name", "File", "Version", "Description"),
            _ontologies(idf),
        ),
        *_section("INVESTIGATION", "Investigation", _ABOUT, [about]),
        *_section("INVESTIGATION PUBLICATIONS", "Investigation", _PUBLICATION, []),
        *_section("INVESTIGATION CONTACTS", "Investigation Person", person_lines, []),
        *_section("STUDY", "Study", (*_ABOUT, "File Name"), [about]),
        *_remarks(idf),
        *_section(
            "STUDY DESIGN DESCRIPTORS", "Study Design", _term("Type"), [{"Type": one} for one in designs]
        ),
        *_section("STUDY PUBLICATIONS", "Study", _PUBLICATION, [paper.values for paper in papers]),
        *_comment("Publication Journal", [paper[f.JOURNAL] for paper in papers]),
        *_section("STUDY FACTORS", "Study Factor", ("Name", *_term("Type")), factors),
        *_section("STUDY ASSAYS", "Study Assay", _ASSAY, list(map(_assay, outline.assays))),
        *_section(
            "STUDY PROTOCOLS", "Study Protocol", _PROTOCOL, list(map(_protocol, idf.members(f.PROTOCOL)))
        ),
        *_section("STUDY CONTACTS", "Study Person", person_lines, contacts),
        *_comment("Study Person ORCID", [person[f.ORCID] for person in people]),
    ]


def _section(title: str, prefix: str, lines: Sequence[str], entries: Sequence[Entry]) -> Rows:
    return [[title], *([f"{prefix} {line}", *(entry.get(line, "") for entry in entries)] for line in lines)]


def _comment(name: str, values: Sequence[str]) -> Rows:
    return [[f"Comment[{name}]", *values]] if any(values) else []


def _remarks(idf: Idf) -> Iterator[list[str]]:
    """The IDF's comments, and its fields that are unknown. A study's section has one value in a line."""
    for line in idf.lines:
        label = line.field or line.label
        if line.field is None or (label.startswith("Comment[") and label not in _TAKEN_OVER):
            name = label.removeprefix("Comment").replace("[", "").replace("]", "").strip()
            yield from _comment(name or "Remark", ["; ".join(filter(None, line.values))])


def _ontologies(idf: Idf) -> list[Entry]:
    given = [
        {name: source[f"Term Source {name}"] for name in ("Name", "File", "Version")}
        for source in idf.members(f.TERM_SOURCE)
    ]
    return list({source["Name"]: source for source in (*_ONTOLOGIES, *given)}.values())


def _assay(assays: Assays) -> Entry:
    technology = ("NMR spectroscopy", "0000623") if assays.nmr else ("mass spectrometry", "0000470")
    entry = {"File Name": assays.file, "Technology Platform": assays.submission_type}
    terms = {"Measurement Type": ("metabolite profiling", "0000366"), "Technology Type": technology}
    for line, (label, number) in terms.items():
        entry |= zip(_term(line), (label, f"{names.OBO}OBI_{number}", "OBI"), strict=True)
    return entry


def _protocol(protocol: Member) -> Entry:
    parameters = list(map(names.parameter, split_list(protocol[f.PROTOCOL_PARAMETERS])))
    tools = {"instrument": protocol[f.HARDWARE], "software": protocol[f.SOFTWARE]}
    components = [(name, kind) for kind, listed in tools.items() for name in split_list(listed)]
    entry = {
        "Name": names.protocol(protocol[f.PROTOCOL_NAME]),
        "Type": names.protocol(protocol[f.PROTOCOL_TYPE]),
        "Description": protocol[f.PROTOCOL_DESCRIPTION],
        "Components Name": ";".join(name for name, _ in components),
    }
    for line, items in (
        ("Parameters Name", parameters),
        ("Components Type", [kind for _, kind in components]),
    ):
        # The lists of a term's three lines are of one length.
        blanks = ";" * (len(items) - 1)
        entry |= zip(_term(line), (";".join(items), blanks, blanks), strict=True)
    return entry
