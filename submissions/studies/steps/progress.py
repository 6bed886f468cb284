"""What is left to do in each step."""

from functools import lru_cache
from typing import NamedTuple

from django.template.defaultfilters import pluralize
from django.urls import reverse

from submissions.core.kinds import Step
from submissions.core.models import Version
from submissions.files.models import StoredTable
from submissions.files.tables import Content
from submissions.studies.advice import COLUMNS, FIELDS
from submissions.studies.importing.state import import_step
from submissions.studies.sheets.stored import idf_of, sdrf_in, stored_sdrfs
from submissions.studies.steps.questions import FACTORS, PAGES, PROTOCOLS, Group, Page, Question
from validators.study.idf import fields as f
from validators.study.idf.groups import full_name
from validators.study.idf.protocols import protocol_label
from validators.study.idf.sheet import Idf
from validators.study.roles import IDF, MAF, SDRF
from validators.study.run_roles import control_rows
from validators.study.sdrf import headings as h
from validators.study.sdrf.columns import required_headings
from validators.study.sdrf.sheet import Column
from validators.study.submission_types import SubmissionType
from validators.study.terms import is_blank, key

SAMPLES = "samples"


class Task(NamedTuple):
    text: str
    link: str = ""
    """To the field or the cell, relative to the step's page."""


class Gaps(NamedTuple):
    tasks: list[Task]
    names_raw_files: bool


def study_steps(version: Version) -> list[Step]:
    idf = idf_of(version)
    sheets = list(version.tables.filter(role__in=[IDF, SDRF]).values_list("role", "is_typed"))
    roles = {role for role, _ in sheets}
    has_maf = version.tables.filter(role=MAF, row_count__gt=1).exists()
    # Uploaded sheets answer to the report alone, in which a curator may have waived what is left here.
    has_passed = len(roles) == 2 and not version.error_count and not any(typed for _, typed in sheets)
    done = {name: IDF in roles and not tasks_of(page, idf) for name, page in PAGES.items()}
    done[FACTORS.name] = f.FACTOR_NAME in idf.fields or SDRF in roles
    labels = {name: page.label for name, page in PAGES.items()} | {SAMPLES: "Samples"}
    undone = (sample_tasks(version, idf, stored) for stored in stored_sdrfs(version))
    done[SAMPLES] = SDRF in roles and (has_passed or not any(undone))
    return [
        import_step(version, has_samples=SDRF in roles),
        *(
            Step(name, label, step_url(version, name), has_passed or done[name], before_files=True)
            for name, label in labels.items()
        ),
        Step(
            "metabolites",
            "Metabolites",
            step_url(version, "metabolites"),
            has_maf,
            before_files=True,
            is_optional=True,
        ),
    ]


def step_url(version: Version, name: str) -> str:
    return reverse(f"studies:{name}", args=[version.submission_id])


def tasks_of(page: Page, idf: Idf) -> list[Task]:
    tasks = [
        Task(FIELDS[field].label, f"#{Question(field).name}")
        for field in page.fields
        if field in f.REQUIRED
        and not (idf.submission_type if field == f.SUBMISSION_TYPE else idf.given(field))
    ]
    for group in page.groups:
        tasks += _tasks_of_members(group, idf)
    if PROTOCOLS in page.groups:
        tasks += _absent_protocols(idf)
    return tasks


def _tasks_of_members(group: Group, idf: Idf) -> list[Task]:
    required = [field for field in group.asked if field in f.REQUIRED]
    members = idf.members(group.lines)
    if required and not members and group.fewest_shown:
        return [Task(f"At least one {group.noun}", f"#{Question(required[0], 0).name}")]
    tasks = []
    for member in members:
        for field in (field for field in required if not member[field]):
            if field == f.PROTOCOL_DESCRIPTION:
                text = protocol_label(member)
            else:
                name = protocol_label(member) if group is PROTOCOLS else full_name(member)
                text = f"{FIELDS[field].label} of {name or f'{group.noun} {member.position + 1}'}"
            tasks.append(Task(text, f"#{Question(field, member.position).name}"))
    return tasks


def _absent_protocols(idf: Idf) -> list[Task]:
    if idf.submission_type is None:
        return [Task("The type of study, which brings its protocols")]
    present = {key(text) for _, text in idf.given(f.PROTOCOL_TYPE)}
    needed = dict.fromkeys(step.protocol for kind in idf.submission_types for step in kind.steps)
    return [Task(f"A protocol of the type {name}") for name in needed if key(name) not in present]


def sample_tasks(version: Version, idf: Idf, stored: StoredTable) -> list[Task]:
    gaps = sample_gaps(idf, stored)
    if not gaps.names_raw_files and version.file_count > version.tables.count():
        return [*gaps.tasks, Task("The raw file of each row")]
    return gaps.tasks


def sample_gaps(idf: Idf, stored: StoredTable) -> Gaps:
    # Only imaging has no extracts, so among several types those are asked for by the report alone.
    types = idf.submission_types
    return _gaps(Content.of(stored), types[0] if len(types) == 1 else None)


# Every page of a study asks for this.
@lru_cache(maxsize=256)
def _gaps(content: Content, submission_type: SubmissionType | None) -> Gaps:
    sdrf = sdrf_in(content.rows())
    if not sdrf:
        return Gaps([Task("A row for each run")], sdrf is None)
    tasks, controls = [], control_rows(sdrf)
    for heading in required_headings(submission_type):
        column = sdrf.column(heading)
        if column is None:
            tasks.append(Task(f"The column {heading}"))
            continue
        # A sample may be called NA; an organism may not.
        is_trait = column.kind == h.CHARACTERISTIC
        cells = zip(sdrf.row_numbers, column.cells, strict=True)
        empty = [
            row for row, text in cells if (is_blank(text) and row not in controls if is_trait else not text)
        ]
        if empty:
            text = f"{COLUMNS[heading].label} in {len(empty):,} row{pluralize(empty)}"
            tasks.append(Task(text, _cell_link(empty[0], column)))
    for factor in sdrf.of_kind(h.FACTOR):
        if not any(factor.distinct):
            tasks.append(Task(f"The values of {factor.written}", _cell_link(sdrf.row_numbers[0], factor)))
    return Gaps(tasks, any(column.values for column in sdrf.of_kind(*h.FILES)))


def _cell_link(row: int, column: Column) -> str:
    return f"?row={row}&column={column.index + 1}"
