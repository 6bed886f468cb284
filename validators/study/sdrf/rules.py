"""Rules about the SDRF's columns and values."""

from validators.rules import error, info, warning

HEADER_MISSING = error(
    "sdrf.header-missing",
    "The SDRF has no row of headings",
    reason="Without the headings, no cell has a meaning.",
    hint="Start the table with a row of headings: Source Name, Characteristics[organism] and so on.",
)
NO_ROWS = error(
    "sdrf.no-rows",
    "The SDRF has no samples",
    reason="It should have one row for each measurement.",
    hint="Add a row for each raw file, with its sample's name and organism.",
)
COLUMN_MISSING = error(
    "sdrf.column-missing",
    "A required column is missing or empty",
    reason="These columns lead from each sample to its data.",
    hint="Add the column, and fill it in for every row.",
)
VALUE_MISSING = error(
    "sdrf.value-missing",
    "A required cell has no value",
    reason="The row cannot be traced from its sample to its data.",
    hint="Fill in the cell. A name may repeat the one to its left.",
)
COLUMN_REPEATED = error(
    "sdrf.column-repeated",
    "A column that must be single occurs twice",
    reason="It is unclear which of the two holds the value.",
    hint="Merge the two columns, or give one of them another name.",
)
COLUMN_RECOMMENDED = info(
    "sdrf.column-recommended",
    "A recommended column is missing or empty",
    reason="The study is valid without it, but easier to reuse with it.",
    hint="Add it if you have the information.",
)
RAW_DATA_ABSENT = warning(
    "sdrf.raw-data-absent",
    "No row names a raw data file",
    reason="Without raw data, nobody can process the measurements again.",
    hint="Name each row's file under Raw Data File.",
)
HEADING_UNKNOWN = warning(
    "sdrf.heading-unknown",
    "A heading is unknown",
    reason="The column is kept, but nothing checks it. It may be a misspelt heading.",
    hint="Write a property of the sample as Characteristics[name], and anything else as Comment[name].",
)
HEADING_ABSENT = warning(
    "sdrf.heading-absent",
    "A column has values but no heading",
    reason="Nobody can tell what they mean. The cells of a row may have slipped to the right.",
    hint="Give the column a heading, or remove it.",
)
BRACKETS_EMPTY = error(
    "sdrf.brackets-empty",
    "A column has values, but nothing between its brackets",
    reason="The word in brackets says what the values are.",
    hint="Name it, as in Characteristics[tissue] or Factor Value[dose].",
)
COLUMN_LEFT_OVER = warning(
    "sdrf.column-left-over",
    "An unused column of the template is left over",
    reason="It has empty brackets and no values.",
    hint="Remove the column, or name it and fill it in.",
)
COLUMN_ORDER = warning(
    "sdrf.column-order",
    "A column is out of order",
    reason="An SDRF is read from left to right, and a column describes what stands to its left.",
    hint="Keep the order source, sample, extract, assay, files, factors.",
)
CHARACTERISTICS_FEW = warning(
    "sdrf.characteristics-few",
    "The samples are described by their organism alone",
    reason="Metabolite levels depend on tissue, age, sex, strain and growth conditions.",
    hint="Add columns such as Characteristics[tissue] or Characteristics[strain].",
)
FACTOR_CONSTANT = warning(
    "sdrf.factor-constant",
    "No factor varies between the samples",
    reason="A factor is what sets the groups of a study apart.",
    hint="Give each row its group. What all samples share is a characteristic.",
)
FACTOR_UNDECLARED = warning(
    "sdrf.factor-undeclared",
    "A factor is not in the IDF",
    reason="The IDF lists the factors by which the study is found.",
    hint="Add it to Experimental Factor Name and Experimental Factor Type.",
)
PROTOCOL_UNKNOWN = error(
    "sdrf.protocol-unknown",
    "A Protocol REF names no protocol",
    reason="Nobody can tell what was done to the sample in this step.",
    hint="Use one of the names under Protocol Name in the IDF.",
)
PROTOCOL_EMPTY = warning(
    "sdrf.protocol-empty",
    "A Protocol REF column is empty",
    reason="It should say which protocol this step followed.",
    hint="Fill it with the protocol's name, or remove the column.",
)
PROTOCOL_TYPES_MIXED = warning(
    "sdrf.protocol-types-mixed",
    "One Protocol REF column names protocols of different types",
    reason="Each column stands for one step. Cells may have slipped sideways.",
    hint="Give each type of protocol a column of its own.",
)
PROTOCOL_TYPE_REPEATED = warning(
    "sdrf.protocol-type-repeated",
    "Two Protocol REF columns name the same type of protocol",
    reason="Each step occurs once on the way from sample to data.",
    hint="Check that the column names the protocol of its own step.",
)
PARAMETER_UNDECLARED = warning(
    "sdrf.parameter-undeclared",
    "A parameter is not in its protocol",
    reason="A Parameter Value column describes the protocol on its left, which should list it.",
    hint="Add it to that protocol's Protocol Parameters in the IDF, or move the column.",
)
REANALYSIS_DIFFERS = warning(
    "sdrf.reanalysis-differs",
    "The IDF and the SDRF name different reanalysed studies",
    reason="Both should credit the same source of the data.",
    hint="Give the same accessions under Comment[Reanalysis of] in both sheets.",
)
ASSAY_REPEATED = warning(
    "sdrf.assay-repeated",
    "An assay name is used twice",
    reason="The assay name tells one measurement from another, also in the MAF.",
    hint="Give each row its own assay name. Technical replicates share the sample name only.",
)
SAMPLE_CONFLICT = warning(
    "sdrf.sample-conflict",
    "One sample is described in two ways",
    reason="Rows with one sample name are measurements of the same material.",
    hint="Make the rows agree, or give different samples different names.",
)
SAMPLE_UNMEASURED = warning(
    "sdrf.sample-unmeasured",
    "A sample has no column in its MAF",
    reason="The row names a MAF that holds no measurement of it.",
    hint="Add a column under the assay's or the sample's name to the MAF, or empty the row's MAF cell.",
)
NAME_BECAME_DATE = warning(
    "sdrf.name-became-date",
    "A spreadsheet turned a name into a date",
    reason="Excel reads names such as 3-1 or MAR1 as dates, and the name is lost.",
    hint="Format the column as text, and type the name again.",
)
TAXONOMY_MALFORMED = error(
    "sdrf.taxonomy-malformed",
    "A taxonomy id is not a number",
    reason="The id is what ties the sample to its species in NCBI Taxonomy.",
    hint="Give the number alone: 9606 for human, 10090 for mouse, 2582415 for a blank or a standard.",
)
TAXONOMY_DIFFERS = warning(
    "sdrf.taxonomy-differs",
    "An organism and its taxonomy id do not match",
    reason="Dragging a cell down in a spreadsheet counts the id up, which names another species.",
    hint="Look the organism up in NCBI Taxonomy, and use its id in every row.",
)
BIOSAMPLE_MALFORMED = warning(
    "sdrf.biosample-malformed",
    "A BioSample accession is malformed",
    reason="It cannot be linked to the sample's record.",
    hint="It looks like SAMD00012345, SAMN12345678 or SAMEA1234567. Leave the cell empty if you have none.",
)
POLARITY_UNKNOWN = warning(
    "sdrf.polarity-unknown",
    "A scan polarity is not in its vocabulary",
    reason="Searches and filters find only the standard terms.",
    hint="Write positive, negative or alternating.",
)
UNIT_WITHOUT_VALUE = warning(
    "sdrf.unit-without-value",
    "A unit has no value",
    reason="A unit belongs to the value on its left, which may have been forgotten.",
    hint="Fill in the value, or empty the unit.",
)
UNIT_ABSENT = warning(
    "sdrf.unit-absent",
    "A number has no unit",
    reason="A number alone can be read in more than one way.",
    hint="Fill in the unit, such as degree Celsius or micrometer.",
)
ROW_STRAY = error(
    "sdrf.row-stray",
    "A row is not an assay",
    reason="Every row below the headings is read as one assay, also a note, a total or a row of units.",
    hint="Fill the row in or remove it. To keep a note, start it with #.",
)
ROW_SHIFTED = error(
    "sdrf.row-shifted",
    "The cells of a row have slipped sideways",
    reason="A cell too many or too few puts every later value under the wrong heading.",
    hint="Compare the row with its neighbours, and remove the extra cell or add the missing one.",
)
FACTOR_VALUE_ABSENT = warning(
    "sdrf.factor-value-absent",
    "A sample belongs to no group",
    reason="Without a value of any factor, nobody can tell what the sample is to be compared with.",
    hint="Give its value. For a pooled sample or a standard, write “not applicable”.",
)
SPELT_TWO_WAYS = warning(
    "sdrf.spelt-two-ways",
    "One value is spelt in two ways",
    reason="Programs take the two spellings for two groups of samples.",
    hint="Use one spelling throughout the column.",
)
INJECTION_ORDER_INVALID = warning(
    "sdrf.injection-order-invalid",
    "An injection order is no number",
    reason="Drift of the signal can only be followed if the runs can be put in order.",
    hint="Write the run's place in the sequence, such as 12. The batch has a column of its own.",
)
