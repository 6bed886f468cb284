"""The rules of MS_targeted's input. What passes them can be exported so that the program loads it."""

from validators.rules import error, info, warning

# The set of files

FILE_MISSING = error(
    "ms-targeted.file-missing",
    "The matrices or the sample metadata are absent",
    reason="Levels mean nothing without their samples, so a deposit needs both.",
    hint="Add the file.",
)
FILE_REPEATED = error(
    "ms-targeted.file-repeated",
    "There is a second metadata, configuration or database file",
    reason="MS_targeted takes one of each, and it is not clear which one counts.",
    hint="Merge the two files, or remove one.",
)
MATRIX_UNRECOGNISED = error(
    "matrix.unrecognised",
    "A file is named like a matrix, but is none",
    reason="MS_targeted reads every file with the prefix and the suffix, and a tissue may have been lost.",
    hint="Export the matrix again. If the file is something else, give it another name.",
)
LAYOUT_LOOSE = warning(
    "ms-targeted.layout-loose",
    "MS_targeted would not read the file as it is saved",
    reason="The program reads plain text by position. The data are understood here all the same.",
    hint="Use the exported MS_targeted folder, in which this is put right.",
)
FILE_NAME = error(
    "matrix.file-name",
    "A matrix's name does not fit the set",
    reason="MS_targeted finds its matrices by one prefix and one suffix, and skips the others.",
    hint="Start every name with the same one of lcms_, gcms_ and mixed_, and give all the same extension.",
)
MATRIX_REPEATED = error(
    "matrix.repeated",
    "Two matrices have the same tissue and charge",
    reason="MS_targeted takes one matrix for each tissue and charge.",
    hint="Merge the two matrices, or correct the tissue or charge of one.",
)

# The frame of a matrix

HEADER_INVALID = error(
    "matrix.header-invalid",
    "The header does not start with Type, ID, Tissue and Charge",
    reason="These four columns say what each row is. The metabolites follow them.",
    hint="Head the first four columns Type, ID, Tissue and Charge.",
)
ID_HEADING = warning(
    "matrix.id-heading",
    "The second heading is not ID",
    reason="The column is read as the sample ids, whatever it is called.",
    hint="Call the column ID.",
)
MATRIX_EMPTY = error(
    "matrix.empty",
    "A matrix has no metabolites or no samples",
    reason="There is nothing to publish or analyse.",
    hint="Add one column per metabolite, and one row of type Sample per sample.",
)
ROW_TYPE = error(
    "matrix.row-type",
    "A row is neither Meta nor Sample",
    reason="MS_targeted stops at any other row.",
    hint="Write Meta or Sample in the first column, or remove the row.",
)
ROW_MISSING = error(
    "matrix.row-missing",
    "A Meta row is absent",
    reason="MS_targeted reads the 28 Meta rows by position, so it would take the next row for this one.",
    hint="Insert the row, even if its cells stay empty.",
)
ROW_UNKNOWN = error(
    "matrix.row-unknown",
    "A Meta row has an unknown label",
    reason="MS_targeted reads exactly 28 Meta rows by position, so another one shifts the rest.",
    hint="Correct the label, or remove the row.",
)
ROW_ORDER = error(
    "matrix.row-order",
    "A Meta row is out of order",
    reason="MS_targeted reads the Meta rows by position, so it would read the wrong row.",
    hint="Move the row to its place.",
)
ROW_REPEATED = warning(
    "matrix.row-repeated",
    "A Meta row occurs twice",
    reason="The two rows agree and are read as one here, but MS_targeted would misread the rows below.",
    hint="Remove one of the rows, or use the exported MS_targeted folder, which has one.",
)
ROW_CONFLICT = error(
    "matrix.row-conflict",
    "A Meta row occurs twice with different values",
    reason="It is not clear which of the two values is right.",
    hint="Keep one row. Further identifiers belong in the ALT_ row, separated by |.",
)
TISSUE_OR_CHARGE = error(
    "matrix.tissue-or-charge",
    "Tissue or charge is empty or differs between rows",
    reason="One matrix holds one tissue, measured at one charge.",
    hint="Write the same tissue and the same charge in every row, and put other samples in their own matrix.",
)
CHARGE_INVALID = error(
    "matrix.charge-invalid",
    "The charge does not suit the method",
    reason="MS_targeted groups the matrices by charge.",
    hint="Write positive or negative in an lcms matrix, and none in a gcms or mixed one.",
)

# Metabolites

NAME_MISSING = error(
    "matrix.name-missing",
    "A column has values but no metabolite name",
    reason="Nobody could tell what was measured.",
    hint="Write the name in the header, and check that no row has shifted to the right.",
)
NAME_REPEATED = warning(
    "matrix.name-repeated",
    "A metabolite name occurs twice",
    reason="Readers cannot tell the two columns apart.",
    hint="Add what differs to the names, such as the derivative.",
)
CELL_EMPTY = error(
    "matrix.cell-empty",
    "A required Meta cell is empty",
    reason="MS_targeted needs Type, Formula, Mass, RT, m_ID, the four flags and m_NAME_FIXED.",
    hint="Fill in the cell. Write None for a formula that is not known.",
)
TYPE_INVALID = error(
    "matrix.type-invalid",
    "A column is neither Metabolite nor IS",
    reason="The type decides whether the column is analysed.",
    hint="Write Metabolite, or IS for an internal standard.",
)
NUMBER_INVALID = error(
    "matrix.number-invalid",
    "A mass or retention time is not a number",
    reason="MS_targeted stops where it cannot read them, and neither can be negative.",
    hint="Write one number of zero or more, without a unit.",
)
FLAG_INVALID = error(
    "matrix.flag-invalid",
    "A flag is neither TRUE nor FALSE",
    reason="MS_targeted stops at any other word.",
    hint="Write TRUE or FALSE.",
)
M_ID_INVALID = error(
    "matrix.m-id-invalid",
    "An m_ID is malformed",
    reason="MS_targeted uses it as a variable name in R, and gives _ a meaning of its own.",
    hint="Use only letters and digits, with at least one letter, such as m12.",
)
M_ID_REPEATED = warning(
    "matrix.m-id-repeated",
    "An m_ID occurs twice in a matrix",
    reason="MS_targeted takes both columns for one compound, and renames the second.",
    hint="Give different metabolites different ids.",
)
M_ID_CONFLICT = warning(
    "matrix.m-id-conflict",
    "One m_ID stands for different metabolites",
    reason="MS_targeted takes the same id in two matrices for the same metabolite.",
    hint="Give different metabolites different ids, or make the two descriptions agree.",
)
FORMULA_ABSENT = warning(
    "matrix.formula-absent",
    "Metabolites have no formula",
    reason="Without a formula, the mass cannot be checked and the metabolite is harder to find.",
    hint="Give the formulas that you know, such as C6H12O6.",
)
FORMULA_INVALID = warning(
    "matrix.formula-invalid",
    "A formula cannot be read",
    reason="Others will search and calculate with it.",
    hint="Write element symbols and counts, such as C6H12O6.",
)
MASS_MISMATCH = warning(
    "matrix.mass-mismatch",
    "The mass does not fit the formula",
    reason="Mass is the monoisotopic mass of the neutral compound, so one of the two is probably wrong.",
    hint="Check the formula, and that the mass is not the m/z of an ion or of a derivative.",
)
IDENTIFIER_INVALID = warning(
    "matrix.identifier-invalid",
    "An identifier does not have its database's form",
    reason="MS_targeted looks metabolites up by these identifiers, and would not find this one.",
    hint="Copy the identifier from the database. Separate several with | in the ALT_ row.",
)
IDENTIFIER_SPACES = warning(
    "matrix.identifier-spaces",
    "An identifier has spaces around it",
    reason="MS_targeted compares identifiers letter for letter, and would not find this one.",
    hint="Remove the spaces, or use the exported MS_targeted folder, which has none.",
)

# Samples and levels

SAMPLE_ID_MISSING = error(
    "ms-targeted.sample-id-missing",
    "A sample has no id",
    reason="The id ties the levels to the sample's metadata.",
    hint="Fill in the id, or remove the row.",
)
SAMPLE_REPEATED = error(
    "ms-targeted.sample-repeated",
    "A sample id occurs twice in a file",
    reason="It is not clear which row belongs to the sample.",
    hint="Give each sample its own id, or remove the repeated row.",
)
SAMPLE_UNKNOWN = error(
    "matrix.sample-unknown",
    "A sample is not in the metadata",
    reason="MS_targeted stops at a sample that it cannot assign to a group.",
    hint="Add the sample to the metadata, or correct its id.",
)
LEVEL_INVALID = error(
    "matrix.level-invalid",
    "A level is not a number",
    reason="MS_targeted stops where it cannot read a level.",
    hint="Write a number, or leave the cell empty for a missing value.",
)
LEVEL_NEGATIVE = warning(
    "matrix.level-negative",
    "Levels are negative",
    reason="MS_targeted takes -1 for a missing value, and its fold changes need positive levels.",
    hint="Leave the cell empty for a missing value. If levels are transformed, say so in the description.",
)
LEVELS_ABSENT = warning(
    "matrix.levels-absent",
    "A sample or a metabolite has no level at all",
    reason="It adds nothing, and often means that a paste went wrong.",
    hint="Fill in its levels, or remove it.",
)

# Sample metadata

LABEL_MISSING = error(
    "sample-metadata.label-missing",
    "A column has no label",
    reason="Nobody could tell what its values mean.",
    hint="Write a label in the first row, or remove the column.",
)
LABEL_REPEATED = error(
    "sample-metadata.label-repeated",
    "Two labels are the same to MS_targeted",
    reason="The program ignores letter case, and reads -, space and = as _.",
    hint="Rename one of the columns.",
)
COLUMN_TYPE = error(
    "sample-metadata.type-invalid",
    "A column is neither Categorical nor Numeric",
    reason="The type decides which statistics are run on the column.",
    hint="Write Categorical or Numeric in the row below the labels.",
)
METADATA_NUMBER = error(
    "sample-metadata.number-invalid",
    "A Numeric column holds something else",
    reason="MS_targeted stops where it cannot read the number.",
    hint="Write a number without a unit, leave the cell empty, or make the column Categorical.",
)
GROUP_SPELLING = warning(
    "sample-metadata.group-spelling",
    "One category is spelled in two ways",
    reason="Each spelling counts as a group of its own.",
    hint="Write it the same way in every row.",
)
SAMPLE_UNMEASURED = info(
    "sample-metadata.sample-unmeasured",
    "Samples of the metadata are in no matrix",
    reason="Their rows would be published although nothing was measured.",
    hint="Remove the rows unless you mean to publish them.",
)

# Configuration

KEY_UNKNOWN = warning(
    "configuration.key-unknown",
    "A key is unknown",
    reason="MS_targeted skips a line whose key is not spelled exactly as it expects.",
    hint="Correct the key, or start the line with # to make it a comment.",
)
KEY_REPEATED = warning(
    "configuration.key-repeated",
    "A key occurs twice",
    reason="Only its last value counts.",
    hint="Remove one of the lines.",
)
KEY_MISSING = warning(
    "configuration.key-missing",
    "Keys that MS_targeted needs are absent",
    reason="The program refuses to start without them, even where their value may be empty.",
    hint="Add each key with a tab after it, or use the exported MS_targeted folder, which has them all.",
)
TAB_MISSING = warning(
    "configuration.tab-missing",
    "A key is not followed by a tab",
    reason="MS_targeted splits each line at the tab, so it would not see this setting.",
    hint="Put one tab after the key, even if no value follows.",
)
SETTING_INVALID = error(
    "configuration.value-invalid",
    "A setting has an impossible value",
    reason="MS_targeted refuses to start with it.",
    hint="Correct the value.",
)
SETTING_DISAGREES = error(
    "configuration.disagrees",
    "A setting does not agree with the matrices",
    reason="MS_targeted would skip the matrices or misread them.",
    hint="Change the setting to what the matrices have.",
)
NUMBER_OF_CHARGES = warning(
    "configuration.number-of-charges",
    "NumberOfCharges does not suit the prefix",
    reason="It is 1 for gcms, 2 for lcms and 3 for mixed.",
    hint="Change the number.",
)
COLUMN_UNKNOWN = error(
    "configuration.column-unknown",
    "A setting names a column that the metadata lacks",
    reason="MS_targeted would stop, or leave the covariate out without saying so.",
    hint="Use a label from the first row of the metadata.",
)
COLUMN_REUSED = error(
    "configuration.column-reused",
    "One column is given two parts to play",
    reason="MS_targeted refuses a column that is named twice as id, decision, covariate or weight.",
    hint="Name each column once.",
)
WEIGHT_INVALID = error(
    "configuration.weight-invalid",
    "A sample weight cannot be applied",
    reason="Each weight is a Numeric column that belongs to the tissue and charge of one matrix.",
    hint="Write Column#Tissue_Charge, such as Weight#liver_positive, and separate several with commas.",
)
PHENOTYPE_UNKNOWN = warning(
    "configuration.phenotype-unknown",
    "An excluded phenotype does not occur",
    reason="Nothing would be excluded. Letter case counts.",
    hint="Use a value of the decision column.",
)
GROUP_COUNT = warning(
    "configuration.group-count",
    "The decision column does not give two or three groups",
    reason="MS_targeted compares two or three phenotypes, and stops at any other number.",
    hint="Choose another CovarDecision, or list the other groups under ExcludedPhenotypes.",
)
LOCAL_PATH = warning(
    "configuration.local-path",
    "A setting holds a path on your computer",
    reason="A path can reveal a user's name, and is of no use elsewhere.",
    hint="Nothing needs doing: paths and comments are left out of the published configuration.",
)

# Custom database

DATABASE_WIDTH = error(
    "custom-database.width",
    "The database does not have 78 columns",
    reason="MS_targeted reads the columns by position.",
    hint="Keep all 78 tab-separated columns in every row, even the empty ones.",
)
DATABASE_HEADER = warning(
    "custom-database.header-missing",
    "The database has no header",
    reason="MS_targeted skips the first row, so that metabolite would be lost.",
    hint="Insert a row of headings at the top.",
)
DATABASE_VALUE = error(
    "custom-database.value-invalid",
    "A flag or mass of the database cannot be read",
    reason="MS_targeted stops unless column 4 is TRUE or FALSE and columns 13 to 16 are numbers.",
    hint="Correct the cell. Write 0 for a mass that is not known.",
)
DATABASE_IDENTIFIER = warning(
    "custom-database.identifier-invalid",
    "An identifier or formula of the database is malformed",
    reason="No metabolite would be matched by it. Many of these mean that the columns have shifted.",
    hint="Copy the value from its source again.",
)
