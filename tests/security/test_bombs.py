"""Table limits, workbook bombs and XML entities, at the default limits and under caps.

The limits of uploads and archives meet the same caps in tests/validators/archives/test_limits.py.
"""

import gzip
import io
import json
import subprocess
import sys
import zipfile

import pytest

from tests.support.environment import clean_environment
from tests.support.files.studies import EXAMPLE, Study, write_files, zipped
from tests.support.files.workbooks import FIRST_SHEET, open_document, with_member, workbook
from validators.limits import GIB, MIB

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")

CAPPED_CHECK = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (1 << 30,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from portal.cli import main
sys.argv[1:] = ["check", sys.argv[1], "--kind", "study", "--format", "json"]
main()
"""
MAF = (EXAMPLE / "study.maf.txt").read_bytes()
MAF_ROWS = [line.split("\t") for line in MAF.decode().splitlines()]
LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
ONE_LARGE_ENTITY = f'<!ENTITY e12 "{"a" * 100_000}">'


def capped_errors(folder, name, data):
    """The errors of a workbook by itself, or of the example study with one file added or replaced."""
    beside = {} if name.endswith((".xlsx", ".ods")) else Study().files()
    write_files({**beside, name: data}, folder)
    command = [sys.executable, "-c", CAPPED_CHECK, folder]
    done = subprocess.run(command, capture_output=True, text=True, env=clean_environment())
    (folder / name).unlink()
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr[-2000:]
    return [finding for finding in json.loads(done.stdout)["findings"] if finding["severity"] == "error"]


def maf_workbook(part, change):
    return with_member(workbook(MAF=MAF_ROWS), part, change)


def padded_workbook(size):
    output = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(MAF=MAF_ROWS))) as old,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            with new.open(name, "w") as part:
                part.write(old.read(name))
                for _ in range(size // MIB if name == FIRST_SHEET else 0):
                    part.write(b" " * MIB)
    return output.getvalue()


def one_string_everywhere(sheets, rows):
    """A workbook holds each distinct text once, so 1 MiB can stand in any number of cells."""
    head = "".join(f'<c t="inlineStr"><is><t>{heading}</t></is></c>' for heading in MAF_ROWS[0])
    body = "<row/>" * 100 + '<row><c t="s"><v>0</v></c></row>' * rows
    sheet = f"<worksheet><sheetData><row>{head}</row>{body}</sheetData></worksheet>"
    with zipfile.ZipFile(io.BytesIO(workbook(**{f"S{number}": [] for number in range(sheets)}))) as empty:
        parts = {name: sheet if "worksheets/" in name else empty.read(name) for name in empty.namelist()}
    return zipped({**parts, "xl/sharedStrings.xml": f"<sst><si><t>{'a' * (MIB - 1)}</t></si></sst>"})


def repeated_cells():
    def cell(text, more=""):
        start = f'<table:table-cell office:value-type="string" {more}>'
        return f"{start}<text:p>{text}</text:p></table:table-cell>"

    head, many = "".join(map(cell, MAF_ROWS[0])), cell("1", 'table:number-columns-repeated="16000"')
    return open_document(
        f"<table:table-row>{head}</table:table-row>"
        f'<table:table-row table:number-rows-repeated="3000">{many}</table:table-row>'
    )


def with_entities(root, definitions, uses=1):
    return f"<!DOCTYPE {root} [{definitions}]><{root}>{'&e12;' * uses}</{root}>".encode()


def case(label, name, make, rule, *, slow=True):
    return pytest.param(name, make, rule, id=label, marks=[pytest.mark.slow] * slow)


TABLE, BOOK, RUN = "study.maf.txt", "more.xlsx", "raw/watered_1.mzML"
BOMBS = [
    case("cell", TABLE, lambda: MAF + b"a" * (MIB + 1), "table.cell-too-large", slow=False),
    case("endless line", TABLE, lambda: MAF + b"a" * (400 * MIB), "table.cell-too-large"),
    case("endless quote", TABLE, lambda: MAF + b'"' + b"a\n" * (60 * MIB), "table.too-large"),
    case("cells", TABLE, lambda: MAF + (b"1\t" * 999 + b"1\n") * 50_001, "table.too-large"),
    case("cells in one row", TABLE, lambda: MAF + b"12\t" * 50_000_001, "table.too-large"),
    case("empty rows", TABLE, lambda: MAF + b"\n" * 50_000_001 + b"a", "table.too-large"),
    case("padded workbook", BOOK, lambda: padded_workbook(300 * MIB), "table.too-large"),
    case("one string in many rows", BOOK, lambda: one_string_everywhere(1, 20_000), "table.too-large"),
    case("one string in many sheets", BOOK, lambda: one_string_everywhere(100, 30), "table.too-large"),
    case("repeated cells", "more.ods", repeated_cells, "table.too-large"),
    case(
        "far cell",
        BOOK,
        lambda: maf_workbook(
            FIRST_SHEET,
            lambda xml: xml.replace(
                b"</sheetData>", b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
            ),
        ),
        "table.stray-cell",
    ),
    case(
        "entities in a workbook",
        BOOK,
        lambda: maf_workbook(
            "xl/workbook.xml",
            lambda xml: b"<!DOCTYPE a [%s]>" % LAUGHS.encode() + xml.replace(b"<sheets>", b"<sheets>&e12;"),
        ),
        "table.unreadable",
    ),
    case("entities in mzML", RUN, lambda: with_entities("mzML", LAUGHS), "data.damaged", slow=False),
    case("one large entity", RUN, lambda: with_entities("mzML", ONE_LARGE_ENTITY, 100_000), "data.damaged"),
    case("entities in mzXML", "a.mzXML", lambda: with_entities("mzXML", LAUGHS), "data.damaged"),
    case("entities in nmrML", "a.nmrML", lambda: with_entities("nmrML", LAUGHS), "data.damaged"),
    case("nesting", RUN, lambda: b"<mzML>" + b"<a>" * (3 * MIB), "data.damaged"),
    case("endless tag", RUN, lambda: b'<mzML a="' + b"a" * (40 * MIB), "data.damaged"),
    case(
        "gzipped run",
        "a.mzML.gz",
        lambda: gzip.compress(b"<mzML>") + gzip.compress(b" " * (4 * MIB)) * (GIB // (4 * MIB)),
        "data.damaged",
    ),
]


@pytest.mark.parametrize(("name", "make", "rule"), BOMBS)
def test_a_bomb_is_refused_within_caps_on_memory_and_time(tmp_path, name, make, rule):
    errors = [(error["rule"], error["file"]) for error in capped_errors(tmp_path, name, make())]
    assert (rule, name) in errors
    assert not [rule for rule, _ in errors if rule.startswith("engine.")]
