"""What MS_targeted expects where: the rows of a matrix, the keys of a configuration, the database's columns."""

MATRIX = "matrix"
SAMPLE_METADATA = "sample-metadata"
CONFIGURATION = "configuration"
DATABASE = "database"

LEADING_HEADINGS = ("Type", "ID", "Tissue", "Charge")
FIRST_LEVEL = len(LEADING_HEADINGS)

FLAGS = ("PROBLEMATIC", "MSMS_CONFIRMED", "IN_BLANK", "MS_PROBLEMATIC")
# The row of each database's main identifier. Its alternatives follow in a row named ALT_ and the same.
IDENTIFIER_ROWS = {
    "CAS_ID": "CAS",
    "HMDB_ID": "HMDB",
    "KEGG_ID": "KEGG",
    "ChEBI_ID": "ChEBI",
    "PUBCHEM_ID": "PubChem",
    "CHEMSPIDER_ID": "ChemSpider",
    "LIPIDMAPS_ID": "LIPID MAPS",
    "METLIN_ID": "METLIN",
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
