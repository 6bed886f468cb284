"""The standard columns of a MAF."""

from validators.tables.headed import find_header
from validators.tables.table import Table
from validators.tables.values import fold

SHEET_NAME = "MB_MAF"

_COMPOUND = (
    "database_identifier",
    "chemical_formula",
    "smiles",
    "inchi",
    "metabolite_identification",
    "metabolite_class",
)
_EVIDENCE = (
    "taxid",
    "species",
    "database",
    "database_version",
    "reliability",
    "search_engine",
    "search_engine_score",
    "peak_identifier",
)
MS_ONLY = ("fragmentation", "modifications", "charge", "retention_time")
NMR_ONLY = ("chemical_shift", "multiplicity")
MS_COLUMNS = (*_COMPOUND, "mass_to_charge", *MS_ONLY, *_EVIDENCE)
NMR_COLUMNS = (*_COMPOUND, *NMR_ONLY, *_EVIDENCE)
METABOLIGHTS_COLUMNS = (
    "uri",
    "smallmolecule_abundance_sub",
    "smallmolecule_abundance_stdev_sub",
    "smallmolecule_abundance_std_error_sub",
)
STANDARD_COLUMNS = frozenset((*MS_COLUMNS, *NMR_COLUMNS, *METABOLIGHTS_COLUMNS))

# Other tables have columns named smiles, charge or species too.
_DISTINCTIVE = frozenset(
    {
        "database_identifier",
        "chemical_formula",
        "metabolite_identification",
        "mass_to_charge",
        "chemical_shift",
    }
)


def standard_name(heading: str) -> str | None:
    """`Mass to charge` gives `mass_to_charge`."""
    name = fold(heading).replace(" ", "_").replace("-", "_")
    return name if name in STANDARD_COLUMNS else None


def is_comment_column(heading: str) -> bool:
    """`Comment[CCS]` describes its row, and holds no levels."""
    return heading.endswith("]") and fold(heading).startswith("comment[")


def _is_standard(heading: str) -> bool:
    # Most cells of the top rows are levels.
    return heading[0].isalpha() and standard_name(heading) is not None


def maf_header_row(table: Table) -> int | None:
    return find_header(table, _is_standard)


def is_maf(head: Table) -> bool:
    if head.sheet and fold(head.sheet) == fold(SHEET_NAME):
        return True
    header_row = find_header(head, _is_standard)
    if header_row is None:
        return False
    headings = head.rows[header_row - 1]
    # With a space for the underscore, this is also the name of a protocol in every IDF and SDRF.
    if "metabolite_identification" in map(fold, headings):
        return True
    return len(_DISTINCTIVE.intersection(map(standard_name, headings))) >= 2
