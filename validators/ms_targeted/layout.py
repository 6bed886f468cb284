"""What MS_targeted expects where: the rows of a matrix, and the keys of a configuration."""

MATRIX = "matrix"
SAMPLE_METADATA = "sample-metadata"
CONFIGURATION = "configuration"
DATABASE = "database"

LEADING_HEADINGS = ("Type", "ID", "Tissue", "Charge")
FIRST_LEVEL = len(LEADING_HEADINGS)

FLAGS = ("PROBLEMATIC", "MSMS_CONFIRMED", "IN_BLANK", "MS_PROBLEMATIC")
# Each row's database, as `chemistry.identifiers` calls it. Alternatives follow in the row's ALT_ twin.
IDENTIFIER_ROWS = {
    "CAS_ID": "cas",
    "HMDB_ID": "hmdb",
    "KEGG_ID": "kegg",
    "ChEBI_ID": "chebi",
    "PUBCHEM_ID": "pubchem",
    "CHEMSPIDER_ID": "chemspider",
    "LIPIDMAPS_ID": "lipidmaps",
    "METLIN_ID": "metlin",
}
META_ROWS = (
    *("Type", "Formula", "Mass", "RT", "m_ID"),
    *(label for main in IDENTIFIER_ROWS for label in (main, f"ALT_{main}")),
    *FLAGS,
    *("m_SUPERCLASS", "m_CLASS", "m_NAME_FIXED"),
)
FILLED_ROWS = ("Type", "Formula", "Mass", "RT", "m_ID", *FLAGS, "m_NAME_FIXED")

CHARGES_BY_PREFIX = {"lcms": ("positive", "negative"), "gcms": ("none",), "mixed": ("none",)}
NUMBER_OF_CHARGES = {"gcms": 1, "lcms": 2, "mixed": 3}

# What people write in place of a formula, an identifier or a level that they do not have.
NO_VALUE = frozenset({"none", "null", "na", "n/a", "#n/a", "nan", "nd", "n.d.", "unknown", "-"})

COLUMN_TYPES = ("Categorical", "Numeric")

PRINT_KEYS = tuple(
    f"Print{output}"
    for output in (
        "MetaboliteDetails",
        "Boxplots",
        "Scatterplots",
        "PathwaysForMetabolites",
        "MetaboliteStatistics",
        "CorrelationsMetabolitesToCovariates",
        "MetabolitesForDatabase",
        "MachineLearningDatasets",
        "CorrelationsMetabolitesToMetabolites",
        "OutputForMoDentify",
        "RatiosOfMetabolites",
        "RegressionStatistics",
    )
)
PATH_KEYS = ("LogFileName", "R_HOME", "R_DLL", "R_PACKAGES")
CONFIGURATION_KEYS = (
    *("NumberOfPermutations", "ParametricTestThreshold"),
    *("Prefix", "Suffix", "FileTabSeparator", "NumberOfCharges", "IndexOfNumericValues"),
    *PATH_KEYS,
    *("CovarId", "CovarDecision", "ExcludedPhenotypes", "CovarCorrelate", "CovarSampleWeight", "Cofounders"),
    *PRINT_KEYS,
)

DATABASE_WIDTH = 78


def is_row_of_types(row: list[str]) -> bool:
    """Whether this is the row of the sample metadata that gives each column's type."""
    cells, known = [cell.casefold() for cell in row if cell], {name.casefold() for name in COLUMN_TYPES}
    types = sum(cell in known for cell in cells)
    return types >= 1 and 2 * types >= len(cells)
