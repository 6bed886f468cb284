"""One step as a web form: what the browser sent, and what the page shows."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django.http import QueryDict

from submissions.core.refusals import Invalid
from submissions.studies.advice import FIELDS, PROTOCOLS, Advice
from submissions.studies.steps import questions as q
from submissions.studies.steps.questions import Group, Page, Question
from submissions.studies.steps.saving import Answers, Outcome
from validators.report import Finding, Findings
from validators.study.idf import fields as f
from validators.study.idf.check import check_idf
from validators.study.idf.sheet import Idf, split_list
from validators.study.submission_types import SUBMISSION_TYPES, submission_type_named


class Option(NamedTuple):
    value: str
    is_chosen: bool
    note: str = ""


class Box(NamedTuple):
    """One question, ready to be drawn."""

    name: str
    widget: str
    advice: Advice
    value: str
    is_required: bool
    options: list[Option]
    refusal: str
    findings: list[Finding]


class Card(NamedTuple):
    """One member of a group."""

    position: int
    heading: str
    boxes: list[Box]
    more_boxes: list[Box]
    is_open: bool
    is_needed: bool
    """The type of study cannot do without it."""


def possible_questions(page: Page) -> dict[str, Question]:
    questions = [Question(field) for field in page.fields]
    for group in page.groups:
        questions += (Question(field, at) for at in range(q.MOST_MEMBERS) for field in group.asked)
    return {question.name: question for question in questions}


def stored_answers(page: Page, idf: Idf, *, one_more: str = "") -> dict[Question, str]:
    """`one_more` names the group that gets an empty member at its end."""
    questions = [Question(field) for field in page.fields]
    for group in page.groups:
        size = max(group.fewest_shown, *(len(idf.cells(field)) for field in group.lines))
        shown = min(size + (group.name == one_more), q.MOST_MEMBERS)
        questions += (Question(field, at) for at in range(shown) for field in group.asked)
    return {question: question.answer(idf) for question in questions}


def dump_answers(answers: Answers) -> str:
    return json.dumps({question.name: text for question, text in answers.items()})


def load_answers(page: Page, text: str) -> dict[Question, str]:
    known = possible_questions(page)
    try:
        return {known[name]: known[name].tidied(value) for name, value in json.loads(text).items()}
    except (ValueError, KeyError, AttributeError, TypeError, RecursionError):
        raise Invalid("The form arrived incomplete. Copy what you typed, then reload the page.") from None


def posted_answers(data: QueryDict, seen: Answers) -> dict[Question, str]:
    """A browser sends nothing for a list with no box ticked. Any other absent answer stays as it was."""
    return {
        question: question.tidied(";".join(data.getlist(question.name)))
        if question.name in data or question.field in q.TICKED
        else before
        for question, before in seen.items()
    }


class StepForm:
    def __init__(self, page: Page, idf: Idf, answers: Answers, outcome: Outcome) -> None:
        self.page, self.idf, self.answers, self.outcome = page, idf, answers, outcome
        self._findings = _findings_by_question(idf)
        self.all_boxes = {question: self._box(question) for question in answers}

    @property
    def seen(self) -> str:
        return dump_answers(self.outcome.seen)

    @property
    def boxes(self) -> list[Box]:
        return [box for question, box in self.all_boxes.items() if question.position is None]

    @property
    def groups(self) -> list[tuple[Group, list[Card], bool]]:
        """Each with its cards, and whether it has room for another."""
        groups = [(group, list(self._cards(group))) for group in self.page.groups]
        return [(group, cards, len(cards) < q.MOST_MEMBERS) for group, cards in groups]

    @property
    def clashes(self) -> list[dict[str, Any]]:
        return [
            {"label": self._full_label(clash.question), **clash._asdict()} for clash in self.outcome.clashes
        ]

    @property
    def overruled(self) -> str:
        """What an editor who keeps their own answers has now seen of the other's."""
        questions = [clash.question for clash in self.outcome.clashes]
        for group in self.page.groups:
            places = {question.position for question in questions if question.field in group.asked}
            questions += (Question(field, at) for at in places for field in group.identity)
        return dump_answers({question: question.answer(self.idf) for question in questions})

    def _full_label(self, question: Question) -> str:
        label = FIELDS[question.field].label
        group = next((group for group in self.page.groups if question.field in group.asked), None)
        return f"{self._heading(group, question.position or 0)}: {label}" if group else label

    def _heading(self, group: Group, position: int) -> str:
        name = self.answers.get(Question(f.PROTOCOL_NAME, position)) if group is q.PROTOCOLS else None
        return name or f"{group.noun.capitalize()} {position + 1}"

    def _cards(self, group: Group) -> Iterator[Card]:
        for position in sorted({each.position or 0 for each in self.answers if each.field in group.asked}):
            asked = (Question(field, position) for field in group.asked)
            boxes = {each.field: self.all_boxes[each] for each in asked if each in self.all_boxes}
            more = [boxes.pop(field) for field in group.tucked_away if field in boxes]
            is_open = any(box.refusal or box.findings or (box.is_required and not box.value) for box in more)
            is_needed = group is q.PROTOCOLS and self._is_only_of_its_step(position)
            yield Card(position, self._heading(group, position), [*boxes.values()], more, is_open, is_needed)

    def _is_only_of_its_step(self, position: int) -> bool:
        types = self.idf.cells(f.PROTOCOL_TYPE)
        kind = self.idf.cell(f.PROTOCOL_TYPE, position)
        return any(each.step(kind) for each in self.idf.submission_types) and types.count(kind) == 1

    def _box(self, question: Question) -> Box:
        field, value = question.field, self.answers[question]
        advice, options = FIELDS[field], []
        if field == f.SUBMISSION_TYPE:
            widget = "type"
            chosen = submission_type_named(value)
            options = [Option(name, kind is chosen, kind.label) for name, kind in SUBMISSION_TYPES.items()]
        elif field in q.TICKED:
            widget, ticked = "terms", split_list(value)
            options = [Option(term, term in ticked) for term in dict.fromkeys((*ticked, *advice.choices))]
        else:
            widget = "text" if field in q.PARAGRAPHS else "line"
        if field == f.PROTOCOL_DESCRIPTION:
            kind = self.answers.get(Question(f.PROTOCOL_TYPE, question.position), "")
            help_text, example = PROTOCOLS.get(kind, (advice.help, advice.example))
            advice = advice._replace(help=help_text, example=example)
        refusal = self.outcome.refused.get(question, "")
        # An empty field is listed among what is left, and needs no reproach.
        findings = self._findings.get(question, []) if value and value == question.answer(self.idf) else []
        return Box(question.name, widget, advice, value, field in f.REQUIRED, options, refusal, findings)


def _findings_by_question(idf: Idf) -> Mapping[Question, list[Finding]]:
    findings, found = Findings(), defaultdict(list)
    check_idf(idf, findings)
    for finding in findings:
        if finding.column and finding.column_number and finding.severity != "info":
            found[Question(finding.column)].append(finding)
            found[Question(finding.column, finding.column_number - idf.label_index - 2)].append(finding)
    return found
