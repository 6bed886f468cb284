"""The fields of an IDF."""

import re

from validators.study.terms import by_key, key

VERSION = "MAGE-TAB Version"
ACCESSION = "Comment[MetaboBank accession]"
OUR_ACCESSION = "Comment[Accession]"
TITLE = "Study Title"
DESCRIPTION = "Study Description"
DESIGN = "Experimental Design"
FACTOR_NAME = "Experimental Factor Name"
FACTOR_TYPE = "Experimental Factor Type"
LAST_NAME = "Person Last Name"
FIRST_NAME = "Person First Name"
INITIALS = "Person Mid Initials"
EMAIL = "Person Email"
AFFILIATION = "Person Affiliation"
ROLES = "Person Roles"
ORCID = "Comment[Person ORCID]"
PUBMED = "PubMed ID"
DOI = "Publication DOI"
PUBLICATION_AUTHORS = "Publication Author List"
PUBLICATION_TITLE = "Publication Title"
JOURNAL = "Publication Journal"
PUBLICATION_STATUS = "Publication Status"
PROTOCOL_NAME = "Protocol Name"
PROTOCOL_TYPE = "Protocol Type"
PROTOCOL_DESCRIPTION = "Protocol Description"
PROTOCOL_PARAMETERS = "Protocol Parameters"
HARDWARE = "Protocol Hardware"
SOFTWARE = "Protocol Software"
RELEASE_DATE = "Public Release Date"
TERM_SOURCE_NAME = "Term Source Name"
TERM_SOURCE_FILE = "Term Source File"
TERM_SOURCE_VERSION = "Term Source Version"
SDRF_FILE = "SDRF File"
STUDY_TYPE = "Comment[Study type]"
EXPERIMENT_TYPE = "Comment[Experiment type]"
SUBMISSION_TYPE = "Comment[Submission type]"
BIOPROJECT = "Comment[BioProject]"
RELATED_STUDY = "Comment[Related study]"
REANALYSIS_OF = "Comment[Reanalysis of]"
REANALYZED_BY = "Comment[Reanalyzed by]"
CONTRIBUTOR = "Comment[Contributor]"
SUBMISSION_DATE = "Comment[Submission Date]"
UPDATE_DATE = "Comment[Last Update Date]"
IMPORTED_FROM = "Comment[Imported from]"

# Ways to reach a person. MetaboBank asks only for the first; MAGE-TAB knows all four.
CONTACT = (EMAIL, "Person Phone", "Person Fax", "Person Address")

# The values of a group line up by column.
FACTOR = (FACTOR_NAME, FACTOR_TYPE)
PERSON = (LAST_NAME, FIRST_NAME, INITIALS, *CONTACT, AFFILIATION, ROLES, ORCID)
PUBLICATION = (PUBMED, DOI, PUBLICATION_AUTHORS, PUBLICATION_TITLE, JOURNAL, PUBLICATION_STATUS)
PROTOCOL = (PROTOCOL_NAME, PROTOCOL_TYPE, PROTOCOL_DESCRIPTION, PROTOCOL_PARAMETERS, HARDWARE, SOFTWARE)
TERM_SOURCE = (TERM_SOURCE_NAME, TERM_SOURCE_FILE, TERM_SOURCE_VERSION)

ORDER = (
    *(VERSION, OUR_ACCESSION, ACCESSION, TITLE, DESCRIPTION, DESIGN),
    *FACTOR,
    *PERSON,
    *PUBLICATION,
    *PROTOCOL,
    RELEASE_DATE,
    *TERM_SOURCE,
    *(SDRF_FILE, STUDY_TYPE, EXPERIMENT_TYPE, SUBMISSION_TYPE, BIOPROJECT, RELATED_STUDY),
    *(REANALYSIS_OF, REANALYZED_BY, CONTRIBUTOR, SUBMISSION_DATE, UPDATE_DATE, IMPORTED_FROM),
)
DATES = (RELEASE_DATE, SUBMISSION_DATE, UPDATE_DATE)
SINGLE = (VERSION, ACCESSION, TITLE, DESCRIPTION, BIOPROJECT, CONTRIBUTOR, *DATES)
REQUIRED_OF_STUDY = (VERSION, TITLE, DESCRIPTION, DESIGN, STUDY_TYPE, EXPERIMENT_TYPE, SUBMISSION_TYPE)
REQUIRED_OF_PERSON = (LAST_NAME, FIRST_NAME, AFFILIATION, ROLES)
REQUIRED_OF_PROTOCOL = (PROTOCOL_NAME, PROTOCOL_TYPE, PROTOCOL_DESCRIPTION)
REQUIRED = (*REQUIRED_OF_STUDY, *REQUIRED_OF_PERSON, *REQUIRED_OF_PROTOCOL)

_KNOWN = by_key(ORDER) | {key("Comment[ORCID]"): ORCID, key("Person ORCID"): ORCID}
_CLOSING_COLON = re.compile(r"\s*:$")


def field_named(label: str) -> str | None:
    """The standard spelling of a field, however loosely `label` is written."""
    return _KNOWN.get(key(_CLOSING_COLON.sub("", label)))
