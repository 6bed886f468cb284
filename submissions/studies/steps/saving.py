"""Saves a step's answers, cell by cell, so that two editors never overwrite each other unasked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict
from submissions.core.services.changes import editing
from submissions.core.text import LONGEST_TEXT
from submissions.files.tables import Rows
from submissions.studies.services import change_sdrfs, idf_rows_of, store_idf
from submissions.studies.sheets import outline
from submissions.studies.steps.questions import FACTORS, PROTOCOLS, REFERRED_TO, Group, Page, Question
from validators.study.idf import fields as f
from validators.study.idf.editing import group_size, idf_in, rearrange, set_fields
from validators.study.idf.sheet import Idf, has_no_value
from validators.study.submission_types import submission_type_named
from validators.study.terms import key

Answers = Mapping[Question, str]


class Clash(NamedTuple):
    question: Question
    theirs: str
    mine: str
    is_other_member: bool
    """Another person, protocol or the like now stands in this place."""


@dataclass
class Outcome:
    seen: dict[Question, str]
    """What the editor's page may now take as stored."""
    clashes: list[Clash] = field(default_factory=list)
    refused: dict[Question, str] = field(default_factory=dict)
    """Why each of these answers was not saved."""

    @property
    def is_whole(self) -> bool:
        return not (self.clashes or self.refused)


def save_answers(
    user: User, version: Version, page: Page, answers: Answers, seen: Answers, *, is_finished: bool = False
) -> Outcome:
    """Store each answer that differs from what its editor has `seen`, unless the stored one differs too."""
    with editing(user, version):
        rows = idf_rows_of(version)
        before = idf_in([list(row) for row in rows])
        outcome = Outcome(dict(seen))
        for question, mine in answers.items():
            theirs, base = question.answer(before), seen.get(question, "")
            if mine == base:
                continue
            is_other_member = _is_other_member(page, question, before, answers, seen)
            if is_other_member or theirs not in (base, mine):
                outcome.clashes.append(Clash(question, theirs, mine, is_other_member))
            elif reason := _objection(question, mine, idf_in(rows)):
                outcome.refused[question] = reason
            else:
                question.write(rows, mine)
                outcome.seen[question] = mine
        if is_finished and FACTORS in page.groups:
            # The empty row records that the study has no factor, rather than that nobody was asked.
            set_fields(rows, {f.FACTOR_NAME: idf_in(rows).cells(f.FACTOR_NAME)}, add_empty=True)
        if is_finished or rows != before.table.rows:
            _store(user, version, rows, before)
        return outcome


def move_member(
    user: User, version: Version, group: Group, position: int, seen: Answers, *, up: bool
) -> None:
    """Move a member up by one, or else remove it."""
    with editing(user, version):
        rows = idf_rows_of(version)
        idf, order = idf_in(rows), list(range(group_size(rows, group.lines)))
        asked = [Question(name, position) for name in group.asked]
        if any(question.answer(idf) != seen.get(question, "") for question in asked):
            raise Conflict(f"Somebody else has changed this {group.noun} meanwhile. Look at it again first.")
        if position not in order:
            return
        name = idf.cell(group.identity[0], position)
        order.remove(position)
        if up:
            order.insert(max(position - 1, 0), position)
        rearrange(rows, group.lines, order)
        store_idf(user, version, rows)
        retire = {FACTORS: outline.retire_factor, PROTOCOLS: outline.retire_protocol}.get(group)
        if retire and not up and key(name) not in map(key, idf_in(rows).cells(group.identity[0])):
            change_sdrfs(user, version, lambda sdrf: retire(sdrf, name))


def _is_other_member(page: Page, question: Question, stored: Idf, answers: Answers, seen: Answers) -> bool:
    for group in page.groups:
        if question.field in group.asked:
            marks = [Question(name, question.position) for name in group.identity]
            there = [mark.answer(stored) for mark in marks]
            return all(there != [known.get(mark, "") for mark in marks] for known in (seen, answers))
    return False


def _objection(question: Question, text: str, idf: Idf) -> str | None:
    if len(text) > LONGEST_TEXT:
        return f"Keep it within {LONGEST_TEXT:,} characters. It has {len(text):,}."
    if question.field == f.SUBMISSION_TYPE and submission_type_named(text) is None:
        return "Choose one of these."
    if question.field == f.SUBMISSION_TYPE and len(idf.submission_types) > 1:
        return "This study has assay tables of several types. Edit their types in the IDF, under Tables."
    if question.field in REFERRED_TO:
        if has_no_value(question.field, text):
            return "Give it a name, or remove it."
        if any(key(other) == key(text) for at, other in idf.given(question.field) if at != question.position):
            return "Another one already has this name."
    return None


def _store(user: User, version: Version, rows: Rows, before: Idf) -> None:
    """Store the answers and all that follows from them, in both sheets."""
    new_type = idf_in(rows).submission_type
    is_retyped = new_type is not before.submission_type
    if new_type and is_retyped:
        outline.fit_idf(rows, before.submission_type, new_type)
    else:
        outline.complete_groups(rows, before)
    store_idf(user, version, rows)
    after = idf_in(rows)
    if new_type and is_retyped:
        change_sdrfs(user, version, lambda sdrf: outline.fit_sdrf(sdrf, before, after))
    elif any(after.cells(name) != before.cells(name) for name in REFERRED_TO):
        change_sdrfs(user, version, lambda sdrf: outline.follow_names(sdrf, before, after))
