"""Builds studies for tests, by changing the example study."""

import hashlib
import io
import tempfile
import zipfile
from pathlib import Path

from tests.support.environment import ROOT
from validators.offline import check_paths
from validators.study.builder import build_maf, sdrf_columns
from validators.study.model import Feature, FeatureTable
from validators.study.submission_types import SUBMISSION_TYPES
from validators.tables.write import dump_rows, load_rows, write_workbook

EXAMPLE = ROOT / "examples" / "study"
CONTACT = "example.researcher@example.org"
RAW = "Raw Data File"
RAW_MD5 = "Comment[Raw Data File md5]"


def mzml(name, polarity="positive"):
    """A run whose bytes differ from those of any run with another name."""
    text = (EXAMPLE / "raw" / "watered_1.mzML").read_text().replace("watered_1", name)
    if polarity == "negative":
        text = text.replace('"MS:1000130" name="positive scan"', '"MS:1000129" name="negative scan"')
    return text.encode()


def md5(data):
    return hashlib.md5(data).hexdigest()


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, data in files.items():
            archive.writestr(path, data)
    return output.getvalue()


class Study:
    """The example study: `idf`, `sdrf` and `maf` are lists of rows (None leaves one out), `data` the files.

    Rows are numbered as in a report, so the SDRF's six samples are rows 2 to 7.
    """

    def __init__(self):
        self.idf, self.sdrf, self.maf = (
            load_rows((EXAMPLE / f"study.{role}.txt").read_bytes()) for role in ("idf", "sdrf", "maf")
        )
        self.data = {f"raw/{path.name}": path.read_bytes() for path in sorted((EXAMPLE / "raw").iterdir())}

    def field(self, name):
        """The IDF's row of a field, to change in place. It is added if absent."""
        if not any(row[:1] == [name] for row in self.idf):
            self.idf.append([name])
        return next(row for row in self.idf if row[:1] == [name])

    def set_field(self, name, *values):
        self.field(name)[1:] = values
        return self

    def index(self, heading, nth=0):
        return [index for index, written in enumerate(self.sdrf[0]) if written == heading][nth]

    def set_cell(self, row, heading, text, nth=0):
        self.sdrf[row - 1][self.index(heading, nth)] = text
        return self

    def set_column(self, heading, text, nth=0):
        for row in range(2, len(self.sdrf) + 1):
            self.set_cell(row, heading, text, nth)
        return self

    def add_column(self, heading, text="", *, after=None):
        index = self.index(after) + 1 if after else len(self.sdrf[0])
        for number, row in enumerate(self.sdrf):
            row.insert(index, text if number else heading)
        return self

    def remove_column(self, heading, nth=0):
        index = self.index(heading, nth)
        for row in self.sdrf:
            del row[index]
        return self

    def set_raw(self, row, name, files, *, instrument=None):
        """Put `files` in the place of a row's raw file, and name them as `name`."""
        if instrument:
            self.set_cell(row, "Parameter Value[Instrument]", instrument)
        del self.data[self.sdrf[row - 1][self.index(RAW)]]
        self.data |= files
        return self.set_cell(row, RAW, name).set_cell(row, RAW_MD5, "")

    def files(self, *, workbook=False):
        """The bytes of every file, by path."""
        tables = {"study.idf.txt": self.idf, "study.sdrf.txt": self.sdrf, "study.maf.txt": self.maf}
        files = {path: dump_rows(rows) for path, rows in tables.items() if rows is not None}
        if workbook:
            del files["study.idf.txt"], files["study.sdrf.txt"]
            files["study.xlsx"] = write_workbook({"MB_Study_IDF": self.idf, "MB_Assay_SDRF": self.sdrf})
        return files | self.data

    def check(self, *, workbook=False, metadata_only=False):
        return check_files(self.files(workbook=workbook), metadata_only=metadata_only)


def two_techniques():
    """The files of the example study, with NMR of two of its samples beside it."""
    study, kind = Study(), SUBMISSION_TYPES["NMR"]
    names = [kind.steps[0].protocol, *(f"{step.protocol} for NMR" for step in kind.steps[1:])]
    added = [
        (
            name,
            step.protocol,
            f"{name} was done as the example's authors always do it.",
            ";".join(step.parameters),
        )
        for name, step in zip(names, kind.steps, strict=True)
    ]
    for field, cells in zip(
        ("Name", "Type", "Description", "Parameters"), zip(*added[1:], strict=True), strict=True
    ):
        row = study.field(f"Protocol {field}")
        row += [""] * (7 - len(row)) + list(cells)
    study.set_field("SDRF File", "study.sdrf.txt", "nmr.sdrf.txt").set_field(
        "Comment[Submission type]", "LC-MS", "NMR"
    )
    study.field("Comment[Experiment type]").extend(kind.experiment_types)
    columns = sdrf_columns(kind, names, characteristics=["tissue"])
    rows = [[heading for heading, _ in columns]]
    for sample in ("watered_1", "watered_2"):
        study.data[f"nmr/{sample}.jdx"] = f"##TITLE={sample}\n##END=\n".encode()
        cells = dict.fromkeys(("Sample Name", "Extract Name"), sample) | {
            "Source Name": f"plant_{sample}",
            "Characteristics[organism]": "Solanum lycopersicum",
            "Characteristics[taxonomy_id]": "4081",
            "Characteristics[tissue]": "leaf",
            "Assay Name": f"{sample}_nmr",
            "Free Induction Decay Data File": f"nmr/{sample}.jdx",
            "Metabolite Assignment File": "nmr.maf.txt",
        }
        rows.append([cells.get(heading, text) for heading, text in columns])
    proline = Feature({"metabolite_identification": "L-proline", "chemical_shift": "4.12"}, ["0.50", "0.7"])
    maf = build_maf(FeatureTable(["watered_1_nmr", "watered_2_nmr"], [proline]), kind)
    return study.files() | {"nmr.sdrf.txt": dump_rows(rows), "nmr.maf.txt": dump_rows(maf)}


def write_files(files, folder):
    for path, data in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)
    return folder


def check_files(files, *, metadata_only=False):
    with tempfile.TemporaryDirectory() as folder:
        return check_paths([write_files(files, Path(folder))], "study", metadata_only)


def faults(report):
    """The errors and warnings."""
    return [finding for finding in report.findings if finding.severity != "info"]


def only_fault(report, rule):
    """The one error or warning of a report, which has to be of this rule."""
    found = faults(report)
    assert [finding.rule for finding in found] == [rule], found
    return found[0]
