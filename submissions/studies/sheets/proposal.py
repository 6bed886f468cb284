"""Writes runs into an SDRF: a new one, or one that already has rows."""

from collections.abc import Iterable, Mapping, Sequence

from submissions.files.tables import Rows
from submissions.studies.sheets.editing import insert_columns, view_of
from submissions.studies.sheets.outline import blank_columns
from validators.study.files.stated import parameter_cells
from validators.study.idf.editing import set_cell
from validators.study.idf.sheet import Idf
from validators.study.run_roles import BLANK, SAMPLE, STANDARD, injection_order, roles_in_names
from validators.study.runs import Run, roles_of
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Column, Sdrf
from validators.study.submission_types import SubmissionType
from validators.study.terms import is_blank, key
from validators.study.vocabularies import BLANK_ORGANISM, BLANK_TAXONOMY_ID
from validators.tables.headed import is_comment

_RAW_MD5 = h.checksum_heading(h.RAW)


def new_sdrf(
    idf: Idf,
    submission_type: SubmissionType,
    runs: Sequence[Run],
    shared: Mapping[str, str],
    factor_words: Mapping[str, int],
) -> Rows:
    """`shared` has, by heading, what holds for every row.

    `factor_words` says which word of a sample's name is its value of a factor.
    """
    own = [
        text for text in shared if text.startswith(h.CHARACTERISTIC) and text not in submission_type.headings
    ]
    columns = blank_columns(idf, submission_type, [text.partition("[")[2].removesuffix("]") for text in own])
    sdrf = _with_room(view_of([[heading for heading, _ in columns]]), runs)
    protocols = iter([text for heading, text in columns if heading == h.PROTOCOL])
    start = [next(protocols) if c.kind == h.PROTOCOL else shared.get(c.written, "") for c in sdrf.columns]
    roles = roles_of(runs)
    _append(sdrf, zip(runs, roles, strict=True), start)
    if order := sdrf.column(h.INJECTION_ORDER):
        for number, place in enumerate(injection_order([run.acquired for run in runs]), sdrf.header_row + 1):
            set_cell(sdrf.table.rows, number, order.index, place)
    for name, index in factor_words.items():
        if column := sdrf.column(h.factor_heading(name)):
            for number, (run, role) in enumerate(zip(runs, roles, strict=True), sdrf.header_row + 1):
                if role == SAMPLE:
                    set_cell(sdrf.table.rows, number, column.index, "".join(run.words[index : index + 1]))
    return sdrf.table.rows


def add_runs(sdrf: Sdrf, runs: Sequence[Run]) -> Rows:
    """A run goes into the row of its name that has no raw file yet, or else into a new row.

    A new row starts as another row of its sample, or with what all rows have in common.
    """
    absent = [(heading, "") for heading in (h.ORGANISM, h.TAXONOMY) if not sdrf.column(heading)]
    sdrf = _with_room(insert_columns(sdrf, 1, absent) if absent else sdrf, runs)
    rows, raw, names = sdrf.table.rows, sdrf.of_kind(h.RAW), sdrf.of_kind(h.SAMPLE, h.ASSAY)
    waiting: dict[str, int] = {}
    known: dict[str, int] = {}
    for position in range(len(sdrf)):
        is_waiting = all(is_blank(column.cells[position]) for column in raw)
        for column in names:
            known.setdefault(key(column.cells[position]), position)
            if is_waiting:
                waiting.setdefault(key(column.cells[position]), position)
    common, taken = _common_cells(sdrf), set()
    last = sdrf.row_numbers[-1] if len(sdrf) else sdrf.header_row
    below = rows[last:]
    del rows[last:]
    known_names = [name for column in names[:1] for name in column.values]
    for run, role in zip(runs, roles_in_names([*(run.sample for run in runs), *known_names]), strict=False):
        found = waiting.get(key(run.name), waiting.get(key(run.sample)))
        if found is not None and found not in taken:
            taken.add(found)
            for index, text in _measured_cells(sdrf, run).items():
                if not sdrf.columns[index].cells[found] or sdrf.columns[index].kind == h.RAW:
                    set_cell(rows, sdrf.row_numbers[found], index, text)
        elif (sibling := known.get(key(run.sample))) is not None:
            described = {c.index: c.cells[sibling] for c in sdrf.columns if _describes_sample(c)}
            _append(sdrf, [(run, role)], common)
            rows[-1] = [described.get(index, text) for index, text in enumerate(rows[-1])]
        else:
            _append(sdrf, [(run, role)], common)
    rows += below
    return rows


def _with_room(sdrf: Sdrf, runs: Sequence[Run]) -> Sdrf:
    """The sheet with a raw data column for each file of a run."""
    for _ in range(max((len(run.files) for run in runs), default=0) - len(sdrf.of_kind(h.RAW))):
        sums = [column for files, column in sdrf.checksum_columns if files.kind == h.RAW]
        before = [*sdrf.of_kind(h.ASSAY, h.RAW), *sums]
        index = max((column.index + 1 for column in before), default=len(sdrf.columns))
        sdrf = insert_columns(sdrf, index, [(h.RAW, ""), (_RAW_MD5, "")])
    return sdrf


def _describes_sample(column: Column) -> bool:
    is_id = column.heading.identity == h.parse_heading(h.BIOSAMPLE).identity
    return is_id or column.kind in (h.SOURCE, h.SAMPLE, h.EXTRACT, h.CHARACTERISTIC, h.FACTOR)


def _common_cells(sdrf: Sdrf) -> list[str]:
    """What all rows agree on, blanks aside."""
    if not len(sdrf):
        # MetaboBank's workbook names the protocols ahead, in rows that are otherwise empty.
        ahead = next((row for row in sdrf.table.rows[sdrf.header_row :] if not is_comment(row)), [])
        return ["".join(ahead[column.index : column.index + 1]) for column in sdrf.columns]
    ids = sdrf.column(h.TAXONOMY)
    real = [at for at in range(len(sdrf)) if not ids or ids.cells[at] != BLANK_TAXONOMY_ID]
    common = []
    for column in sdrf.columns:
        is_shared = column.kind in (h.PROTOCOL, h.PARAMETER, h.UNIT, h.CHARACTERISTIC)
        texts = {*column.cells} if column.kind == h.PROTOCOL else {column.cells[at] for at in real}
        common.append(texts.pop() if is_shared and len(texts) == 1 else "")
    return common


def _append(sdrf: Sdrf, runs: Iterable[tuple[Run, str]], start: Sequence[str]) -> None:
    """Each run comes with its role."""
    names, traits = sdrf.of_kind(h.SOURCE, h.SAMPLE, h.EXTRACT, h.ASSAY), sdrf.of_kind(h.CHARACTERISTIC)
    of_blank = {key("organism"): BLANK_ORGANISM, key("taxonomy_id"): BLANK_TAXONOMY_ID}
    sample_type = sdrf.column(h.SAMPLE_TYPE)
    for run, role in runs:
        cells = {column.index: run.name if column.kind == h.ASSAY else run.sample for column in names}
        if role in (BLANK, STANDARD):
            cells |= {column.index: of_blank.get(key(column.qualifier), "") for column in traits}
        if sample_type and (role != SAMPLE or not start[sample_type.index]):
            cells[sample_type.index] = role
        cells |= _measured_cells(sdrf, run)
        sdrf.table.rows.append([cells.get(index, text) for index, text in enumerate(start)])


def _measured_cells(sdrf: Sdrf, run: Run) -> dict[int, str]:
    """What the files say, by column."""
    sums, cells = dict(sdrf.checksum_columns), {}
    for column, file in zip(sdrf.of_kind(h.RAW), run.files, strict=False):
        cells[column.index] = file.path
        if column in sums:
            cells[sums[column].index] = file.md5
    for heading, text in ((h.POLARITY, run.polarity), (h.INSTRUMENT, run.instrument)):
        if text and (found := sdrf.column(heading)):
            cells[found.index] = text
    for heading, (text, unit) in parameter_cells(run.parameters).items():
        if found := sdrf.column(heading):
            units = sdrf.unit_of(found)
            # Where the sheet has another unit, the report proposes the value in that one.
            if not units or set(units.values) <= {unit}:
                cells |= {found.index: text} | ({units.index: unit} if units and unit else {})
    return cells
