"""What the users of the state machine upload: each kind's example, changed and packed in many ways."""

from functools import cache

from hypothesis import strategies as st

from tests.support.files.studies import RAW, Study, mzml, zipped
from tests.support.in_process.portal import example_files
from validators.tables.write import dump_rows, load_rows

RELEASE_DATE = "Public Release Date"
# The role and heading of columns that take any text, so that an edit leaves a submission valid.
FREE_TEXT = {
    "study": [
        ("sdrf", "Comment[sample_title]"),
        ("maf", "metabolite_class"),
        ("sdrf", "Characteristics[tissue]"),
    ],
    "library": [("library", "STRAIN")],
    "peak-tables": [("peak-table", "AMDIS::Library")],
}
SHEETS = (".txt", ".tsv", ".xlsx")

changes = st.sampled_from(["nothing", "nothing", "title", "row order", "a run", "a date", "a late date"])
parts = st.sampled_from(["all", "all", "sheets", "one sheet"])
packings = st.sampled_from(["loose", "zip", "second zip", "zip of a folder", "zip in a zip"])


def parcel(kind, change, part, packing, is_workbook, today):
    files = _study(change, is_workbook, today) if kind == "study" else _example(kind, change)
    if part != "all":
        sheets = sorted(path for path in files if path.endswith(SHEETS))
        files = {path: files[path] for path in (sheets if part == "sheets" else sheets[-1:])}
    return {
        "loose": lambda: files,
        "zip": lambda: {"data.zip": zipped(files)},
        "second zip": lambda: {"more.zip": zipped(files)},
        "zip of a folder": lambda: {"folder.zip": zipped({f"top/{path}": files[path] for path in files})},
        "zip in a zip": lambda: {"outer.zip": zipped({"inner.zip": zipped(files)})},
    }[packing]()


@cache
def _study(change, is_workbook, today):
    study = Study()
    if change == "title":
        study.set_field("Study Title", "Leaf metabolites of tomato, with a corrected title")
    elif change == "row order":
        study.sdrf[1:] = reversed(study.sdrf[1:])
    elif change == "a run":
        name = study.sdrf[1][study.index(RAW)]
        study.set_raw(2, name, {name: mzml("measured_again")})
    elif change != "nothing":
        study.set_field(
            RELEASE_DATE, str(today.replace(today.year + (1 if change == "a date" else 9), day=1))
        )
    return study.files(workbook=is_workbook)


def _example(kind, change):
    files = example_files(kind)
    if change != "nothing":
        for path in [path for path in files if path.endswith(SHEETS)]:
            files[path] = dump_rows(load_rows(files[path])[:-1])
    return files
