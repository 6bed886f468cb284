"""Small valid peak tables and MS_targeted inputs, and ways to spoil and check them."""

import io
import zipfile

from lxml import html

from tests.support.environment import ROOT
from tests.support.files.spectra import Spectrum, cdf
from validators.measurements.conversion import About
from validators.ms_targeted.layout import CONFIGURATION_KEYS, FLAGS, META_ROWS, PRINT_KEYS
from validators.offline import check_paths, open_deposit
from validators.study.model import Person
from validators.tables.write import write_tsv

EXAMPLES = ROOT / "examples"
# What a converted study still asks for, since neither kind says it.
TO_WRITE = {("idf.field-missing", "Experimental Design"), ("idf.protocol-incomplete", "Protocol Description")}
ABOUT = About(
    "Leaves under drought",
    "Invented measurements of leaves from watered and droughted plants, showing what a deposit looks like.",
    [Person("Example", "Researcher", "Example Institute", "researcher@example.org")],
    "Example GC-MS 1000",
    "Electron ionisation at 70 eV, scanning m/z 50 to 500.",
)


def peak_rows():
    return [
        ["Name", "Ret_Time", "Peak_Ion", "Value", "Amdis::Annotation"],
        ["Ethanolamine-N,N,O-TMS", "9.380", "174", "1457471", "ethanolamine"],
        ["L-Aspartic acid (3TMS)", "13.83", "232", "0.007250", "\xa0"],
    ]


def raw_file(seed=0):
    """A run from 5 to 20 minutes that recorded m/z 50 to 500."""
    times = range(300, 1201, 100)
    return cdf([Spectrum(peaks=[(50.0, 10.0 + seed), (500.0, 20.0)], seconds=float(time)) for time in times])


def peak_files(**tables):
    files = {}
    for seed, (stem, rows) in enumerate((tables or {"leaf_01_a": peak_rows()}).items()):
        files |= {f"{stem}.txt": rows, f"{stem}.cdf": raw_file(seed)}
    return files


def matrix_rows(tissue="serum", charge="positive"):
    """Row 1 is the header, rows 2 to 29 are Meta, rows 30 to 32 the samples."""
    about = {
        "Type": ["Metabolite", "Metabolite", "IS"],
        "Formula": ["C4H9N3O2", "C8H10N4O2", "C6H13NO2"],
        "Mass": ["131.0695", "194.0804", "131.0946"],
        "RT": ["1.10", "4.2", "2.5"],
        "m_ID": ["m1", "m2", "is1"],
        "HMDB_ID": ["HMDB0000064", "", ""],
        "ALT_CAS_ID": ["57-00-1|6020-87-7", "", ""],
        "m_NAME_FIXED": ["creatine", "caffeine", "norleucine"],
    } | dict.fromkeys(FLAGS, ["FALSE"] * 3)
    levels = {"S1": ["10.50", "2e3", "5"], "S2": ["11", "", "5"], "S3": ["12", "22", ""]}
    return [
        ["Type", "ID", "Tissue", "Charge", "Creatine", "Caffeine", "Norleucine"],
        *(["Meta", label, tissue, charge, *about.get(label, [""] * 3)] for label in META_ROWS),
        *(["Sample", name, tissue, charge, *cells] for name, cells in levels.items()),
    ]


def targeted_files():
    settings = dict.fromkeys(PRINT_KEYS, "TRUE") | {
        "NumberOfPermutations": "1000",
        "ParametricTestThreshold": "30",
        "Prefix": "lcms",
        "Suffix": ".tsv",
        "FileTabSeparator": "tab",
        "NumberOfCharges": "2",
        "IndexOfNumericValues": "4",
        "CovarId": "ID",
        "CovarDecision": "Study group",
    }
    record = [""] * 78
    record[:4], record[10], record[12:16] = (
        ["HMDB0000064", "", "Creatine", "False"],
        "C4H9N3O2",
        ["131.1"] * 4,
    )
    return {
        "lcms_serum.tsv": matrix_rows(),
        "metadata.tsv": [
            ["ID", "Study group", "Age"],
            ["Categorical", "categorical", "NUMERIC"],
            ["S1", "case", "40"],
            ["S2", "control", "51.5"],
            ["S3", "case", ""],
        ],
        "run.conf": [[key, settings.get(key, "")] for key in CONFIGURATION_KEYS],
        "db.tsv": [[f"c{number}" for number in range(78)], record],
    }


def as_bytes(files):
    """Each file is bytes, or rows that are joined with tabs."""

    def joined(rows):
        return "".join("\t".join(row) + "\n" for row in rows).encode()

    return {
        path: content if isinstance(content, bytes) else joined(content) for path, content in files.items()
    }


def write(folder, files):
    for path, data in as_bytes(files).items():
        target = folder / path
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(data)
    return folder


def read(folder, reader):
    with open_deposit([folder]) as local:
        return reader(local.deposit)


def found(folder, kind=None, **options):
    """The rule, row and column number of each finding."""
    report = check_paths([folder], kind, **options)
    return [(finding.rule, finding.row, finding.column_number) for finding in report.findings]


def check_study(folder, study, source):
    """Checks a converted study, taking its raw files from the folder `source`."""
    sheets = {path: write_tsv(rows) for path, rows in (study.sheets | study.processed).items()}
    raw = {path: (source / entry.path).read_bytes() for path, entry in study.raw_files.items()}
    return check_paths([write(folder, sheets | raw)])


def unzipped(answer):
    """The files of a zip that the test client got."""
    with zipfile.ZipFile(io.BytesIO(answer.getvalue())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def split(data):
    return [line.split("\t") for line in data.decode().splitlines()]


def load_by_position(files):
    """Loads an export as strictly as MS_targeted does: split at tabs, count rows, convert or fail."""
    lines = {path: split(data) for path, data in files.items()}
    settings = dict(lines["conf/MS_targeted.conf"])
    assert {"Cofounders", "CovarSampleWeight", "R_HOME", "ExcludedPhenotypes"} <= settings.keys()
    labels, types, *people = lines["metadata/metadata.tsv"]
    assert {name.lower() for name in types} <= {"numeric", "categorical"}
    labels = [label.lower().replace(" ", "_").replace("-", "_") for label in labels]
    people = [dict(zip(labels, person, strict=True)) for person in people]
    groups = {
        person[settings["CovarId"].lower()]: person[settings["CovarDecision"].lower()] for person in people
    }
    levels = {}
    for path, rows in lines.items():
        if path.startswith(f"input_ms/{settings['Prefix']}") and path.endswith(settings["Suffix"]):
            assert [row[0] for row in rows] == ["Type", *["Meta"] * 28, *["Sample"] * (len(rows) - 29)]
            for column in list(zip(*rows, strict=True))[int(settings["IndexOfNumericValues"]) :]:
                assert column[1] in ("Metabolite", "IS") and float(column[3]) >= 0 and float(column[4]) >= 0
                assert set(column[22:26]) <= {"TRUE", "FALSE"} and column[28]
                for row, cell in zip(rows[29:], column[29:], strict=True):
                    levels[column[0], row[1], groups[row[1]]] = float(cell) if cell else None
    return settings, groups, levels


def table_in(answer):
    """The rows of the page's last table, as text."""
    table = html.fromstring(answer.text).xpath("//table")[-1]
    return [[cell.text_content().strip() for cell in row] for row in table.iter("tr")]


def columns(rows):
    return {heading: cells for heading, *cells in zip(*rows, strict=True)}
