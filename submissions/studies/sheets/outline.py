"""What follows from a study's type and its IDF: the protocols, and the columns of the SDRF."""

from collections.abc import Sequence

from submissions.core.models import Version
from submissions.files.tables import Rows
from submissions.studies.sheets.editing import insert_columns, remove_columns, view_of
from validators.study.builder import build_idf, sdrf_columns
from validators.study.idf import fields as f
from validators.study.idf.editing import group_size, idf_in, rearrange, set_cell, set_fields, set_value
from validators.study.idf.groups import SUBMITTER
from validators.study.idf.protocols import step_of
from validators.study.idf.sheet import Idf, Member, split_list
from validators.study.model import Person, Study
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Column, Sdrf
from validators.study.submission_types import Step, SubmissionType
from validators.study.terms import key

_UNTITLED = "Untitled study"
_SAMPLE_TYPE = h.parse_heading(h.SAMPLE_TYPE).qualifier


def first_idf(version: Version) -> Rows:
    """The IDF of a study that has none yet, with what the portal already knows."""
    owner = version.submission.owner
    people = [
        Person(
            affiliation=author["affiliation"],
            email=owner.email if author["name"] == owner.display_name else "",
            orcid=author["orcid"],
        ).named(author["name"])
        for author in version.authors
    ]
    return build_idf(Study("" if version.title == _UNTITLED else version.title, version.description, people))


def fit_idf(rows: Rows, old: SubmissionType | None, new: SubmissionType) -> None:
    """Give the IDF the protocols of a new type. A protocol that somebody has written in always stays."""
    idf = idf_in(rows)
    implied = set(map(key, (*(old.experiment_types if old else ()), *new.experiment_types)))
    own = [term for term in idf.terms(f.EXPERIMENT_TYPE) if key(term) not in implied]
    set_fields(rows, {f.EXPERIMENT_TYPE: [*new.experiment_types, *own]})

    protocols = idf.members(f.PROTOCOL)
    planned: list[tuple[Step | None, Member | None]] = []
    for step in new.steps:
        alike = [protocol for protocol in protocols if _step_of(protocol, new) is step]
        planned += [(step, protocol) for protocol in alike] or [(step, None)]
    for protocol in protocols:
        is_written = any(protocol[field] for field in (f.PROTOCOL_DESCRIPTION, f.HARDWARE, f.SOFTWARE))
        if not _step_of(protocol, new) and (is_written or not _step_of(protocol, old)):
            planned.append((None, protocol))
    rearrange(rows, f.PROTOCOL, [member.position if member else None for _, member in planned])
    for position, (wanted, member) in enumerate(planned):
        if wanted is None:
            continue
        if member is None:
            set_value(rows, f.PROTOCOL_NAME, position, wanted.protocol)
            set_value(rows, f.PROTOCOL_TYPE, position, wanted.protocol)
        before = _step_of(member, old) if member else None
        standard = set(map(key, (*(before.parameters if before else ()), *wanted.parameters)))
        listed = split_list(member[f.PROTOCOL_PARAMETERS]) if member else []
        added = [name for name in listed if key(name) not in standard]
        set_value(rows, f.PROTOCOL_PARAMETERS, position, ";".join((*wanted.parameters, *added)))


def complete_groups(rows: Rows, before: Idf) -> None:
    """Fill in what the steps do not ask: a person's role, a factor's type, a protocol's parameters."""
    idf = idf_in(rows)
    for position in range(group_size(rows, f.PERSON)):
        is_named = any(idf.cell(field, position) for field in f.PERSON if field != f.ROLES)
        if is_named != any(before.cell(field, position) for field in f.PERSON if field != f.ROLES):
            set_value(rows, f.ROLES, position, SUBMITTER * is_named)
    for position, name in idf.given(f.FACTOR_NAME):
        was = before.cell(f.FACTOR_NAME, position)
        if name != was and before.cell(f.FACTOR_TYPE, position) in ("", was):
            set_value(rows, f.FACTOR_TYPE, position, name)
    for protocol in idf.members(f.PROTOCOL):
        step = step_of(protocol, idf) or _step_of(protocol, idf.submission_type)
        is_retyped = protocol[f.PROTOCOL_TYPE] != before.cell(f.PROTOCOL_TYPE, protocol.position)
        if step and is_retyped and not protocol[f.PROTOCOL_PARAMETERS]:
            set_value(rows, f.PROTOCOL_PARAMETERS, protocol.position, ";".join(step.parameters))


def blank_columns(
    idf: Idf, submission_type: SubmissionType, characteristics: Sequence[str] = ()
) -> list[tuple[str, str]]:
    """The heading of each column of a new SDRF, with the text that every row starts with."""
    protocols = [_name_for(step, idf) for step in submission_type.steps]
    factors = [name for _, name in idf.given(f.FACTOR_NAME)]
    traits = [*(name for name in characteristics if key(name) != key(_SAMPLE_TYPE)), _SAMPLE_TYPE]
    comments = [h.parse_heading(heading).qualifier for heading in (h.INJECTION_ORDER, h.BATCH)]
    return sdrf_columns(
        submission_type, protocols, characteristics=traits, comments=comments, factors=factors
    )


def fit_sdrf(sdrf: Sdrf, before: Idf, after: Idf) -> None:
    """Give the SDRF the columns of a new type. Of the old type's, only the empty ones go."""
    old, new = before.submission_type, after.submission_type
    # Only the rows tell which protocol a column is for.
    if new is None or not len(sdrf):
        return
    remaining = {key(name) for _, name in after.given(f.PROTOCOL_NAME)}
    gone = {key(name) for _, name in before.given(f.PROTOCOL_NAME)} - remaining
    obsolete = _identities(old.headings if old else ()) - _identities(new.headings)
    for was in old.steps if old else ():
        # A parameter may move to another protocol, as Detector does.
        now = new.step(was.protocol)
        obsolete |= _identities(was.parameter_headings) - _identities(now.parameter_headings if now else ())
    spare = [c for c in sdrf.columns if c.heading.identity in obsolete and not any(c.distinct)]
    spare += [c for c in sdrf.of_kind(h.PROTOCOL) if c.values and set(map(key, c.values)) <= gone]
    sdrf = remove_columns(sdrf, spare)
    # Walking from the right, each step goes in before the one that follows it.
    end = next((column.index for column in sdrf.of_kind(h.FACTOR)), len(sdrf.columns))
    for step in reversed(new.steps):
        name = _name_for(step, after)
        protocol = next((c for c in sdrf.of_kind(h.PROTOCOL) if key(name) in map(key, c.values)), None)
        sdrf = insert_columns(sdrf, end, [(text, "") for text in step.yields if not sdrf.column(text)])
        if protocol:
            start = protocol.index
        else:
            start = min([end, *(found.index for text in step.yields if (found := sdrf.column(text)))])
            own = _identities(step.parameter_headings)
            while start and sdrf.columns[start - 1].heading.identity in own:
                start -= 1
            sdrf = insert_columns(sdrf, start, [(h.PROTOCOL, name)])
        sdrf = insert_columns(sdrf, start + 1, [(text, "") for text in _absent_parameters(sdrf, step)])
        end = start


def follow_names(sdrf: Sdrf, before: Idf, after: Idf) -> None:
    """Carry new and changed names of factors, and changed names of protocols, into the SDRF."""
    rows = sdrf.table.rows
    renamed = {key(before.cell(f.PROTOCOL_NAME, at)): name for at, name in after.given(f.PROTOCOL_NAME)}
    for column in sdrf.of_kind(h.PROTOCOL):
        names = {text: renamed[key(text)] for text in column.values if key(text) in renamed}
        for number, text in sdrf.rows_of(column, names):
            set_cell(rows, number, column.index, names[text])
    for position, name in after.given(f.FACTOR_NAME):
        sdrf, was = view_of(rows), before.cell(f.FACTOR_NAME, position)
        if name == was:
            continue
        old, new = sdrf.column(h.factor_heading(was)), sdrf.column(h.factor_heading(name))
        if old and new and old is not new:
            retire_factor(sdrf, was)
        elif old:
            set_cell(rows, sdrf.header_row, old.index, h.factor_heading(name))
        elif not new:
            insert_columns(sdrf, len(sdrf.columns), [(h.factor_heading(name), "")])


def retire_factor(sdrf: Sdrf, name: str) -> None:
    """Remove a factor. Its column stays as a comment unless it is empty."""
    if column := sdrf.column(h.factor_heading(name)):
        if any(column.distinct):
            set_cell(sdrf.table.rows, sdrf.header_row, column.index, f"{h.COMMENT}[{name}]")
        else:
            remove_columns(sdrf, [column])


def retire_protocol(sdrf: Sdrf, name: str) -> None:
    """A column that names nothing but this protocol goes."""
    remove_columns(sdrf, [column for column in sdrf.of_kind(h.PROTOCOL) if _names_only(column, name)])


def _names_only(column: Column, name: str) -> bool:
    return set(map(key, column.values)) == {key(name)}


def _step_of(protocol: Member, submission_type: SubmissionType | None) -> Step | None:
    kind = protocol[f.PROTOCOL_TYPE] or protocol[f.PROTOCOL_NAME]
    return submission_type.step(kind) if submission_type else None


def _name_for(step: Step, idf: Idf) -> str:
    alike = (p for p in idf.members(f.PROTOCOL) if key(p[f.PROTOCOL_TYPE]) == key(step.protocol))
    return next((protocol[f.PROTOCOL_NAME] for protocol in alike), step.protocol)


def _identities(headings: Sequence[str]) -> set[tuple[str, str]]:
    return {h.parse_heading(heading).identity for heading in headings}


def _absent_parameters(sdrf: Sdrf, step: Step) -> list[str]:
    """A unit goes with the parameter before it."""
    absent, is_absent = [], False
    for heading in step.parameter_headings:
        if heading.startswith(h.PARAMETER):
            is_absent = sdrf.column(heading) is None
        if is_absent:
            absent.append(heading)
    return absent
