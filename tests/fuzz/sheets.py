"""The examples of all four kinds, spoiled as a string of bytes says, through all their rules."""

import json
from dataclasses import replace
from functools import cache

from submissions.ms_targeted import preview_data as targeted
from submissions.peak_tables import preview_data as peaks
from tests.support.environment import ROOT
from tests.support.files.archives import MemoryStore, read
from validators import engine
from validators.intake.assemble import assemble
from validators.intake.model import Upload
from validators.kinds import kind_named
from validators.report import Findings

SHEETS = [
    "study/study.idf.txt",
    "study/study.sdrf.txt",
    "study/study.maf.txt",
    "library/batch.tsv",
    "peak-tables/control_01_a.txt",
    "ms-targeted/lcms_serum_positive.tsv",
    "ms-targeted/metadata.tsv",
    "ms-targeted/MS_targeted.conf",
]
PREVIEWS = {"peak-tables": peaks.make_preview_data, "ms-targeted": targeted.make_preview_data}
WRITE, FILL_COLUMN, APPEND, COPY, CUT_ROW, REMOVE_COLUMN, REPEAT_ROW, END_TABLE = EDITS = range(8)
TEXTS = ["", "0", "-1", "1e308", "1e-400", "1e99999999999999999999", "9" * 5000, "²", "NaN", "1,5", "[", "İ"]


@cache
def _example(kind):
    store, folder = MemoryStore(), ROOT / "examples" / kind
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    nodes = [read(path.relative_to(folder).as_posix(), path.read_bytes(), store) for path in files]
    return store, [Upload(str(number), node, frozenset()) for number, node in enumerate(nodes)]


def _edited(rows, edits):
    """Each edit is a byte for what to do, one for the row, one for the column, and a text."""
    for edit in edits:
        if len(edit) < 3 or not rows:
            continue
        number, column, text = edit[1] % len(rows), edit[2] % max(map(len, rows)), edit[3:]
        text = TEXTS[text[0] % len(TEXTS)] if len(text) == 1 else text.decode(errors="ignore")
        what, row = edit[0] % len(EDITS), rows[number]
        for target in rows[number:] if what == FILL_COLUMN else [row]:
            target += [""] * (column + 1 - len(target))
            if what in (WRITE, FILL_COLUMN, APPEND):
                target[column] = (target[column] if what == APPEND else "") + text.replace("\0", "")
        if what == COPY:
            row[column] = row[len(text) % len(row)]
        elif what == CUT_ROW:
            del row[column:]
        elif what == REMOVE_COLUMN:
            rows = [other[:column] + other[column + 1 :] for other in rows]
        elif what == REPEAT_ROW:
            rows.insert(column % len(rows), list(row))
        elif what == END_TABLE:
            del rows[number + 1 :]
        if not any(rows):
            break
    # As the reader gives them.
    for row in rows:
        while row and not row[-1]:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    return rows


def check_spoiled(data):
    """The first byte chooses the sheet, and 0xFF parts the edits. No rule and no preview may crash."""
    kind, _, path = SHEETS[sum(data[:1]) % len(SHEETS)].partition("/")
    store, uploads = _example(kind)

    def load(entry, parse):
        edits = data[1:].split(b"\xff")[:8] if entry.path == path else []
        return [replace(table, rows=_edited(table.rows, edits)) for table in parse()]

    findings = Findings()
    deposit = assemble(uploads, kind_named(kind), store, findings, load_tables=load)
    report = engine.check(deposit, kind_named(kind), findings)
    assert [finding.message for finding in report.findings if finding.rule.startswith("engine.")] == []
    json.dumps([report.to_json(), PREVIEWS[kind](deposit) if kind in PREVIEWS else None], allow_nan=False)
    return report
