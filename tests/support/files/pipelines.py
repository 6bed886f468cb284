"""One invented result as each program and archive writes it, and a way to import it."""

import csv
import io
import json
import tempfile
from pathlib import Path
from typing import NamedTuple

from tests.support.files.studies import mzml, write_files
from validators.study.importing.local import import_paths
from validators.tables.read import read_tables

RUNS = ["ko_1", "ko_2", "wt_1"]
LEVELS = [["1200.50", "0", "3.4E4"], ["17", "", "0.001"]]
"""Of creatine, and of an unknown."""
MASSES, MINUTES = ["132.0768", "289.1547"], ["1.5", "4.25"]


def text(rows, delimiter=","):
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return output.getvalue().encode()


def _table(headings, *described, levels="{}", missing="", above=(), after=((), (), ())):
    rows = [[*own, *(cell or missing for cell in row)] for own, row in zip(described, LEVELS, strict=True)]
    table = [[*headings, *map(levels.format, RUNS)], *rows]
    return [*above, *([*row, *more] for row, more in zip(table, after, strict=True))]


def _progenesis():
    described = [
        ["1.50_132.0768m/z", "", MASSES[0], "1.5", "3"],
        ["4.25_289.1547m/z", "", MASSES[1], "4.25", "4"],
    ]
    headings = ["Compound", "Neutral mass (Da)", "m/z", "Retention time (min)", "Minimum CV%"]
    names = ["Creatine", ""]
    return [
        [*[""] * 5, "Normalised abundance", "", "", "Raw abundance"],
        [*[""] * 5, "KO", "", "WT", "KO", "", "WT", "Tags"],
        [*headings, *RUNS, *RUNS, "Anova p<0.05", "Accepted Description"],
        *(
            [*own, "9", "9", "9", *row, "x", name]
            for own, row, name in zip(described, LEVELS, names, strict=True)
        ),
    ]


def _mzmine_full():
    headings = ["id", "area", "mz", "rt", "spectral_db_matches:compound_name"]
    headings += [f"datafile:{run}.mzML:{part}" for run in RUNS for part in ("rt", "area", "height")]
    described = [["1", "5", MASSES[0], "1.5", "Creatine"], ["2", "5", MASSES[1], "4.25", ""]]
    cells = [[cell for level in row for cell in ("1.0", level, "7")] for row in LEVELS]
    return [headings, *([*own, *row] for own, row in zip(described, cells, strict=True))]


def _skyline():
    rows = [
        [
            "Molecule List Name",
            "Molecule Name",
            "Replicate Name",
            "Precursor Mz",
            "Retention Time",
            "Area",
            "Background",
        ]
    ]
    for name, mass, time, levels in zip(("Creatine", "Unknown"), MASSES, MINUTES, LEVELS, strict=True):
        times = [time, str(float(time) + 0.1), str(float(time) - 0.1)]
        rows += [
            ["polar", name, run, mass, own, level or "#N/A", "3"]
            for run, own, level in zip(RUNS, times, levels, strict=True)
        ]
    return rows


PROGRAMS = {
    "MZmine": _table(
        ["row ID", "row m/z", "row retention time", "row identity (main ID)"],
        ["1", MASSES[0], "1.5", "Creatine"],
        ["2", MASSES[1], "4.25", ""],
        levels="{}.mzML Peak area",
    ),
    "MZmine full": _mzmine_full(),
    "MS-DIAL": _table(
        ["Alignment ID", "Average Rt(min)", "Average Mz", "Metabolite name", "MS/MS spectrum"],
        ["0", "1.5", MASSES[0], "Creatine", "44.05:100"],
        ["1", "4.25", MASSES[1], "Unknown", "null"],
        above=[
            ["", "", "", "", "Class", "KO", "KO", "WT", "NA", "NA"],
            ["", "", "", "", "File type", "Sample", "Sample", "QC", "NA", "NA"],
            ["", "", "", "", "Injection order", "3", "1", "2", "NA", "NA"],
            ["", "", "", "", "Batch ID", "1", "1", "2", "Average", "Stdev"],
        ],
        after=(["KO", "KO"], ["600", "848"], ["17", "0"]),
    ),
    "XCMS": _table(
        ["", "mzmed", "rtmed", "rtmin", "rtmax", "npeaks", "KO", "WT"],
        ["FT1", MASSES[0], "90", "85", "95", "3", "2", "1"],
        ["FT2", MASSES[1], "255", "250", "260", "2", "1", "1"],
        missing="NA",
    ),
    "Progenesis QI": _progenesis(),
    "MetaboScape": _table(
        [
            "SHARED_NAME",
            "FEATURE_ID",
            "RT",
            "PEPMASS",
            "NAME_METABOSCAPE",
            "MOLECULAR_FORMULA",
            "MaxIntensity",
            "KO_MeanIntensity",
        ],
        ["1", "1", "90", MASSES[0], "Creatine", "C4.0H9.0N3.0O2.0", "34000", "600"],
        ["2", "2", "255", MASSES[1], "", "", "17", "17"],
        levels="{}.d",
    ),
    "Compound Discoverer": _table(
        ["Checked", "Name", "Formula", "Calc. MW", "m/z", "RT [min]", "Area (Max.)"],
        ["FALSE", "Creatine", "C4 H9 N3 O2", "131.0695", MASSES[0], "1.5", "34000"],
        ["FALSE", "", "", "288.1474", MASSES[1], "4.25", "17"],
        levels="Area: {}.raw (F1)",
        after=(["Norm. Area: ko_1.raw (F1)", "Group Area: KO"], ["5", "5"], ["5", "5"]),
    ),
    "Skyline": _skyline(),
    "Skyline pivoted": _table(
        ["Molecule List Name", "Molecule Name", "Precursor Mz", "Explicit Retention Time"],
        ["polar", "Creatine", MASSES[0], "1.5"],
        ["polar", "Unknown", MASSES[1], "4.25"],
        levels="{} Total Area",
        missing="#N/A",
        after=(["ko_1 Best Retention Time"], ["1.4"], ["4.2"]),
    ),
    "matrix": _table(
        ["Metabolite", "m/z", "RT (s)", "Mass"],
        ["Creatine", MASSES[0], "90", "131.07"],
        ["X", MASSES[1], "255", "288.1"],
    ),
    "runs in rows": [
        ["File name", "Group", "Creatine", "X"],
        ["m/z", "", *MASSES],
        ["RT (min)", "", *MINUTES],
        *(
            [f"{run}.mzML", run[:2], *levels]
            for run, levels in zip(RUNS, zip(*LEVELS, strict=True), strict=True)
        ),
    ],
}

SAMPLE_SHEET = [
    ["File", "Genotype", "Species"],
    ["wt_1", "WT", "mouse"],
    ["ko_2", "KO", "mouse"],
    ["ko_1", "KO", "mouse"],
]

MZTAB = [
    ["MTD", "mzTab-version", "2.1.0-M"],
    ["MTD", "title", "Creatine in knockout mice"],
    ["MTD", "sample_processing[1]", '[MSIO, MSIO:0000141, extraction, "Cold methanol, then spun."]'],
    ["MTD", "contact[1]-name", "Example Researcher"],
    ["MTD", "contact[1]-email", "researcher@example.org"],
    ["MTD", "sample[1]", "mouse 7"],
    ["MTD", "sample[1]-species[1]", "[NCBITaxon, NCBITaxon:10090, Mus musculus, ]"],
    *(["MTD", f"ms_run[{n}]-location", f"file:///C:/My%20data/{run}.mzML"] for n, run in enumerate(RUNS, 1)),
    *(["MTD", f"assay[{n}]-ms_run_ref", f"ms_run[{n}]"] for n in (1, 2, 3)),
    ["MTD", "study_variable[1]", "KO"],
    ["MTD", "study_variable[1]-assay_refs", "assay[1] | assay[2]"],
    ["MTD", "study_variable[2]", "WT"],
    ["MTD", "study_variable[2]-assay_refs", "assay[3]"],
    ["MTD", "study_variable_group[1]", "[,,genotype,]"],
    ["MTD", "study_variable_group[1]-study_variable_refs", "study_variable[1]|study_variable[2]"],
    [],
    ["SMH", "SML_ID", "SMF_ID_REFS", "chemical_name", *(f"abundance_assay[{n}]" for n in (3, 1, 2))],
    ["SML", "1", "12", "Creatine", "3.4E4", "1200.50", "0"],
    ["SML", "2", "11", "null", "0.001", "17", "null"],
    [],
    ["SFH", "SMF_ID", "exp_mass_to_charge", "retention_time_in_seconds", "abundance_assay[1]"],
    ["SMF", "11", MASSES[1], "255", "1"],
    ["SMF", "12", MASSES[0], "90", "1"],
]

MWTAB = [
    ["#METABOLOMICS WORKBENCH STUDY_ID:ST999999 ANALYSIS_ID:AN999999"],
    ["#STUDY"],
    ["ST:STUDY_TITLE   ", "Creatine in"],
    ["ST:STUDY_TITLE   ", "knockout mice"],
    ["ST:LAST_NAME", "Researcher"],
    ["ST:PHONE", "555-0100"],
    ["SU:SUBJECT_SPECIES", "Mus musculus"],
    *(
        [
            "SUBJECT_SAMPLE_FACTORS",
            "-",
            run,
            f"genotype:{run[:2].upper()} | time:08:00",
            f"RAW_FILE_NAME={run}.mzML; Batch=2",
        ]
        for run in reversed(RUNS)
    ),
    ["SP:SAMPLEPREP_SUMMARY", "Cold methanol, then spun."],
    ["MS:ION_MODE", "POSITIVE"],
    ["MS_METABOLITE_DATA:UNITS", "peak area"],
    ["MS_METABOLITE_DATA_START"],
    ["Samples", *RUNS],
    ["Factors", "genotype:KO", "genotype:KO", "genotype:WT"],
    ["Creatine", *LEVELS[0]],
    ["X", *LEVELS[1]],
    ["MS_METABOLITE_DATA_END"],
    ["METABOLITES_START"],
    ["metabolite_name", "moverz_quant", "RT (min)", "pubchem_id"],
    ["X", MASSES[1], "4.25"],
    ["Creatine", MASSES[0], "1.5", "586"],
    ["METABOLITES_END"],
]


def mwtab_json():
    names = ("Creatine", "X")
    # An object's names are in no order, and its levels may be numbers.
    data = [
        {**dict(zip(RUNS, row, strict=True)), "Metabolite": name}
        for name, row in zip(names, LEVELS, strict=True)
    ]
    data[1] = dict(reversed(data[1].items()))
    study = {
        "METABOLOMICS WORKBENCH": {"STUDY_ID": "ST999999"},
        "STUDY": {"STUDY_TITLE": "Creatine in knockout mice"},
        "SUBJECT": {"SUBJECT_SPECIES": "Mus musculus"},
        "SUBJECT_SAMPLE_FACTORS": [
            {"Sample ID": run, "Factors": {"genotype": run[:2].upper()}} for run in RUNS
        ],
        "SAMPLEPREP": {"SAMPLEPREP_SUMMARY": "Cold methanol, then spun."},
        "MS_METABOLITE_DATA": {
            "Data": data,
            "Metabolites": [
                {"Metabolite": name, "mz": mass, "RT (min)": time}
                for name, mass, time in zip(names, MASSES, MINUTES, strict=True)
            ],
        },
    }
    return json.dumps(study, indent=1).replace('"1200.50"', "1200.50").encode()


ISA_TAB = {
    "i_Investigation.txt": [
        ["ONTOLOGY SOURCE REFERENCE"],
        ["INVESTIGATION"],
        ["STUDY"],
        ["Study Title", "<p>Creatine in <em>knockout</em> mice</p>"],
        ["Study File Name", "s_mice.txt"],
        ["Study Assay File Name", "a_mice.txt"],
        ["Study Protocol Name", "Extraction", "Data transformation"],
        ["Study Protocol Type", "extraction", "data transformation"],
        ["Study Protocol Description", "Cold methanol, then spun.", "Peaks were picked."],
        ["Study Person Last Name", "Researcher"],
        ["Study Person Phone", "555-0100"],
    ],
    "s_mice.txt": [
        [
            "Source Name",
            "Characteristics[Organism]",
            "Term Source REF",
            "Term Accession Number",
            "Sample Name",
            "Factor Value[genotype]",
        ],
        *(
            [run, "Mus musculus", "NCBITAXON", "NCBITaxon_10090", run, run[:2].upper()]
            for run in reversed(RUNS)
        ),
    ],
    "a_mice.txt": [
        [
            "Sample Name",
            "Protocol REF",
            "MS Assay Name",
            "Raw Spectral Data File",
            "Protocol REF",
            "Metabolite Assignment File",
        ],
        *([run, "Extraction", run, f"FILES/{run}.mzML", "Data transformation", "m_mice.tsv"] for run in RUNS),
    ],
    "m_mice.tsv": _table(
        ["metabolite_identification", "mass_to_charge", "retention_time"],
        ["Creatine", MASSES[0], "1.5"],
        ["", MASSES[1], "4.25"],
    ),
}


def tabbed(rows):
    return "".join("\t".join(row) + "\n" for row in rows).encode()


STUDIES = {
    "mzTab-M": {"mice.mzTab": tabbed(MZTAB)},
    "mwTab": {"ST999999.txt": tabbed(MWTAB)},
    "mwTab JSON": {"ST999999.json": mwtab_json()},
    "ISA-Tab": {name: tabbed(rows) for name, rows in ISA_TAB.items()},
}


def raw_files(names=RUNS, folder="raw", polarity="positive"):
    return {f"{folder}/{name}.mzML": mzml(name + polarity, polarity) for name in names}


def project():
    """A whole folder for the portal."""
    return {"quant.csv": text(PROGRAMS["MZmine"]), "samples.csv": text(SAMPLE_SHEET), **raw_files()}


def column(rows, heading):
    at = rows[0].index(heading)
    return ["".join(row[at : at + 1]) for row in rows[1:]]


class Result(NamedTuple):
    summary: object
    sheets: dict
    kept_edits: list

    def sdrf(self, heading, name="study"):
        return column(self.sheets[f"{name}.sdrf.txt"], heading)

    def maf(self, heading, name="study"):
        return column(self.sheets[f"{name}.maf.txt"], heading)

    def field(self, name):
        return next((row[1:] for row in self.sheets["study.idf.txt"] if row[0] == name), [])

    def levels(self, runs=RUNS, name="study"):
        return list(map(list, zip(*(self.maf(run, name) for run in runs), strict=True)))

    def left_over(self):
        return {left.what: left.names for left in self.summary.left_over}


def imported(files, choices=None, *, output=None):
    """`files` are bytes or rows, by path."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, output = Path(scratch, "project"), output or Path(scratch, "sheets")
        write_files(
            {name: data if isinstance(data, bytes) else text(data) for name, data in files.items()}, folder
        )
        done = import_paths([folder], output, choices or {})
        sheets = {
            path.name: read_tables(io.BytesIO(path.read_bytes()), "")[0].rows for path in output.glob("*.txt")
        }
    return Result(done.summary, sheets, done.kept_edits)
