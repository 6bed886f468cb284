"""Recognises the formats that hold a whole study."""

from validators.tables.table import Table

ISA_TAB, MWTAB, MZTAB = "ISA-Tab", "mwTab", "mzTab-M"
STUDY_FORMATS = (ISA_TAB, MWTAB, MZTAB)

_ISA_SECTIONS = {"ONTOLOGY SOURCE REFERENCE", "INVESTIGATION", "STUDY", "STUDY ASSAYS", "STUDY PROTOCOLS"}
_WORKBENCH = "METABOLOMICS WORKBENCH"
_TOP_ROWS = 5


def study_format(head: Table) -> str | None:
    starts = [[cell.strip() for cell in row[:3]] for row in head.rows if row]
    if any(row[:2] in (["MTD", "mzTab-version"], ["MTD", "mzTab-ID"]) for row in starts):
        return MZTAB
    if any(_WORKBENCH in row[0][:200].upper() and row[0][0] in '#{"M' for row in starts[:_TOP_ROWS]):
        # A sheet's title may name the Workbench too.
        is_json = starts[0][0].startswith("{")
        if is_json or any(row[0].startswith(("#PROJECT", "#STUDY", "PR:", "ST:")) for row in starts):
            return MWTAB
    if len(_ISA_SECTIONS.intersection(row[0].upper() for row in starts)) >= 2:
        return ISA_TAB
    return None
