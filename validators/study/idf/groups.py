"""Checks the people, factors, publications and term sources of an IDF."""

from collections.abc import Iterable

from validators.chemistry.identifiers import is_email, tidy_orcid
from validators.report import Findings
from validators.rules import Rule
from validators.study.idf import fields as f
from validators.study.idf import rules
from validators.study.idf.sheet import Idf, Member
from validators.study.terms import key

SUBMITTER = "submitter"


def check_groups(idf: Idf, findings: Findings) -> None:
    _check_people(idf, findings)
    for factor in idf.members(f.FACTOR):
        name, kind = factor[f.FACTOR_NAME], factor[f.FACTOR_TYPE]
        report_gaps(idf, factor, f.FACTOR, f"The factor {name or kind}", rules.GROUP_INCOMPLETE, findings)
        if name and kind and key(name) != key(kind):
            at = idf.place(f.FACTOR_TYPE, factor.position)
            message = f"The factor {name} has the type {kind}."
            findings.add(rules.FACTOR_TYPE_DIFFERS, message, at, value=kind, fix=name)
    for source in idf.members(f.TERM_SOURCE):
        needed = (f.TERM_SOURCE_NAME, f.TERM_SOURCE_FILE)
        report_gaps(
            idf, source, needed, f"Term source {source.position + 1}", rules.GROUP_INCOMPLETE, findings
        )
    for paper in idf.members(f.PUBLICATION):
        _check_publication(idf, paper, findings)


def report_gaps(
    idf: Idf, member: Member, needed: Iterable[str], subject: str, rule: Rule, findings: Findings
) -> None:
    for field in needed:
        # A required field with no value at all is reported once, not for each member.
        if not member[field] and (field not in f.REQUIRED or idf.given(field)):
            findings.add(rule, f"{subject} has no {field}.", idf.place(field, member.position), value=field)


def is_submitter(person: Member) -> bool:
    return SUBMITTER in person[f.ROLES].lower()


def full_name(person: Member) -> str:
    return " ".join(filter(None, (person[f.FIRST_NAME], person[f.INITIALS], person[f.LAST_NAME])))


def _check_people(idf: Idf, findings: Findings) -> None:
    people = idf.members(f.PERSON)
    for person in people:
        subject = full_name(person) or f"Person {person.position + 1}"
        report_gaps(idf, person, f.REQUIRED_OF_PERSON, subject, rules.PERSON_INCOMPLETE, findings)
        if (email := person[f.EMAIL]) and not is_email(email):
            at = idf.place(f.EMAIL, person.position)
            findings.add(rules.EMAIL_MALFORMED, f"“{email}” is not an e-mail address.", at, value=email)
        if (orcid := person[f.ORCID]) and not tidy_orcid(orcid):
            at = idf.place(f.ORCID, person.position)
            findings.add(rules.ORCID_MALFORMED, f"“{orcid}” is not an ORCID iD.", at, value=orcid)
    submitters = [person for person in people if is_submitter(person)]
    if idf.given(f.ROLES) and not submitters:
        findings.add(rules.SUBMITTER_MISSING, "No person is a submitter.", idf.place(f.ROLES))
    elif any(map(full_name, submitters)) and not any(person[f.EMAIL] for person in submitters):
        at = idf.place(f.EMAIL, submitters[0].position)
        findings.add(rules.SUBMITTER_EMAIL_ABSENT, "No submitter has a Person Email.", at)


def _check_publication(idf: Idf, paper: Member, findings: Findings) -> None:
    subject = f"Publication {paper.position + 1}"
    if paper[f.DOI]:
        return
    if key(paper[f.PUBLICATION_STATUS]) == "published":
        findings.add(
            rules.DOI_ABSENT, f"{subject} is published, but has no DOI.", idf.place(f.DOI, paper.position)
        )
    elif not paper[f.PUBMED]:
        needed = (f.PUBLICATION_TITLE, f.PUBLICATION_AUTHORS)
        report_gaps(idf, paper, needed, subject, rules.GROUP_INCOMPLETE, findings)
