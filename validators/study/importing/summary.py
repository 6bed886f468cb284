"""What an import tells its user: what was recognised, matched and left over, and what is still open."""

from dataclasses import asdict, dataclass, field
from typing import Any

MOST_NAMES = 200
MOST_QUESTIONS = 200


@dataclass
class ColumnSummary:
    heading: str
    meaning: str
    examples: list[str]


@dataclass
class SourceSummary:
    name: str
    """The path, and in a workbook of several sheets also the sheet."""
    format: str
    use: str
    columns: list[ColumnSummary] = field(default_factory=list)
    """All but the later ones of many with levels, or of many that are left out."""
    more_columns: dict[str, int] = field(default_factory=dict)
    """How many further columns have each meaning."""
    is_remembered: bool = False


@dataclass
class Match:
    run: str
    sample: str
    sample_type: str
    rows: list[str]
    raw_files: list[str]


@dataclass
class AssayTableSummary:
    source: str
    submission_type: str
    assays: int
    features: int
    time_unit: str = ""
    time_source: str = ""
    time_unit_reason: str = ""
    lacks_organism: bool = False
    matches: list[Match] = field(default_factory=list)


@dataclass
class LeftOver:
    what: str
    count: int
    names: list[str]


@dataclass
class Question:
    name: str
    """Of the choice that answers it."""
    text: str
    options: dict[str, str]
    """The label of each possible answer."""
    answer: str | None = None
    details: list[str] = field(default_factory=list)


@dataclass
class Summary:
    sources: list[SourceSummary] = field(default_factory=list)
    assay_tables: list[AssayTableSummary] = field(default_factory=list)
    left_over: list[LeftOver] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def leave(self, what: str, names: list[str]) -> None:
        if names:
            self.left_over.append(LeftOver(what, len(names), names[:MOST_NAMES]))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def ask(self, question: Question) -> None:
        if all(question.name != other.name for other in self.questions):
            self.questions.append(question)

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if question.answer is None]

    def to_json(self) -> dict[str, Any]:
        shown = sorted(self.questions, key=lambda question: question.answer is not None)[:MOST_QUESTIONS]
        return asdict(self) | {"questions": list(map(asdict, shown))}
