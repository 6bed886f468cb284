"""The rules for a MAF. Real MAFs hold candidates, salts and derivatives, so doubt is only a warning."""

from validators.rules import error, info, warning

NO_HEADER = error(
    "maf.no-header",
    "The MAF has none of the standard columns",
    reason="Without the standard headings, nobody can tell names and masses from measurements.",
    hint="Start from the MAF template, and keep its row of headings, such as metabolite_identification.",
)
NO_ROWS = warning(
    "maf.no-rows",
    "The MAF lists no metabolites",
    reason="A MAF with headings alone tells a reader nothing.",
    hint="Add one row for each metabolite or feature, or leave the MAF out.",
)
EXTRA_ROW = warning(
    "maf.extra-row",
    "A row holds units or totals",
    reason="Programs that read the MAF take every row for a metabolite.",
    hint="Delete the row, or start it with #. The unit of the measurements belongs in the SDRF.",
)
COLUMN_MISSING = warning(
    "maf.column-missing",
    "The MAF lacks standard columns",
    reason="Programs that read MAFs expect every standard column, even an empty one.",
    hint="Add the columns to the left of the measurements. They may stay empty.",
)
COLUMN_MISSPELT = warning(
    "maf.column-misspelt",
    "A standard heading seems misspelt",
    reason="A column under another heading is not checked, and programs take it for a sample.",
    hint="Use the standard heading.",
)
COLUMN_TWICE = error(
    "maf.column-twice",
    "A standard column occurs twice",
    reason="A reader cannot tell which of the two columns is meant.",
    hint="Merge the two columns. Separate several candidates in one cell with |.",
)
COLUMN_UNNAMED = warning(
    "maf.column-unnamed",
    "A column has values but no heading",
    reason="Nobody can tell which sample the values belong to.",
    hint="Give the column its sample or assay name, or delete it.",
)
TECHNIQUE_DIFFERS = warning(
    "maf.technique-differs",
    "The MAF is laid out for another technique",
    reason="A MAF for NMR has chemical shifts, and one for mass spectrometry has m/z values.",
    hint="Use the MAF template for your technique, or correct the submission type.",
)
NO_SAMPLE_COLUMN = warning(
    "maf.no-sample-column",
    "The MAF has no measurements",
    reason="Without a column for each sample, the metabolites cannot be compared between samples.",
    hint="To the right of the standard columns, add one column for each sample name or assay name.",
)
SAMPLE_UNKNOWN = warning(
    "maf.sample-unknown",
    "A MAF column names no sample or assay",
    reason="Measurements are tied to their sample by the heading alone.",
    hint="Head the column with a Sample Name or an Assay Name, exactly as the SDRF has it.",
)
SAMPLE_TWICE = warning(
    "maf.sample-twice",
    "Two MAF columns have the same name",
    reason="Most programs keep only one of two columns with the same heading.",
    hint="Head repeated measurements of one sample with their assay names, which differ.",
)
MEASUREMENT_INVALID = warning(
    "maf.measurement-invalid",
    "A measurement is no number",
    reason="Text among the measurements stops programs from reading the column as numbers.",
    hint="Give a number without its unit. Leave the cell empty, or write N.D., where nothing was detected.",
)
COLUMN_EMPTY = warning(
    "maf.column-empty",
    "The MAF does not say where its signals were found",
    reason="The m/z and retention time, or the chemical shift, lead a reader from a row to the raw data.",
    hint="Fill in the column wherever the value is known.",
)
NUMBER_INVALID = error(
    "maf.number-invalid",
    "An m/z, retention time or chemical shift is no possible number",
    reason="The signal cannot be found in the raw data without it.",
    hint="Write a number such as 132.0768, or leave the cell empty. Separate several with |.",
)
DATE_CELL = warning(
    "maf.date-cell",
    "The spreadsheet turned a value into a date",
    reason="Spreadsheets take values such as 1.12 or 57-00-1 for dates, and forget what was typed.",
    hint="Format the column as text, and type the value again.",
)
CHARGE_INVALID = warning(
    "maf.charge-invalid",
    "A charge is no whole number",
    reason="The charge is needed to get from the m/z to the mass.",
    hint="Write the ion's charge, such as 1, 2 or -1. The adduct belongs in modifications.",
)
CHARGE_DIFFERS = warning(
    "maf.charge-differs",
    "The charge is not the adduct's",
    reason="One of the two is wrong, and each leads to another mass.",
    hint="Correct the charge or the adduct.",
)
ADDUCT_INVALID = warning(
    "maf.adduct-invalid",
    "An adduct cannot be read",
    reason="The m/z can be checked against the formula only when the adduct is known.",
    hint="Write it like [M+H]+, [M-H]- or [M+Na]+.",
)
RELIABILITY_INVALID = warning(
    "maf.reliability-invalid",
    "The reliability is no MSI level",
    reason="The four levels of the Metabolomics Standards Initiative say how sure an identification is.",
    hint="Write MSI:1 (matched to a standard), MSI:2 (putative compound), MSI:3 (class) or MSI:4 (unknown).",
)
RELIABILITY_OLD_SCALE = info(
    "maf.reliability-old-scale",
    "The reliability is on the scale from 0 to 5",
    reason="This scale runs the other way from the MSI levels, so readers may mistake it.",
    hint="Consider MSI:1 (matched to a standard) to MSI:4 (unknown) instead.",
)
TAXID_INVALID = warning(
    "maf.taxid-invalid",
    "A taxonomy id is malformed",
    reason="The id tells the species without doubt, whatever it is called.",
    hint="Give the number from the NCBI Taxonomy, such as 9606 for Homo sapiens.",
)
IDENTIFIER_INVALID = warning(
    "maf.identifier-invalid",
    "A database identifier is malformed",
    reason="Readers and search engines find the compound by this identifier.",
    hint="Write it with its database, like CHEBI:16919, HMDB0000064 or CID:586. Separate several with ;.",
)
FORMULA_INVALID = warning(
    "maf.formula-invalid",
    "A chemical formula cannot be read",
    reason="The compound's mass is worked out from its formula.",
    hint="Write the neutral compound with the right capitals, like C4H9N3O2.",
)
STRUCTURE_INVALID = error(
    "maf.structure-invalid",
    "A SMILES or an InChI cannot be read",
    reason="No program can tell from it which compound is meant.",
    hint="Copy it again, whole, from ChEBI or PubChem, or leave the cell empty.",
)
STRUCTURE_DOUBTFUL = warning(
    "maf.structure-doubtful",
    "A structure is chemically doubtful",
    reason="It is well formed, but most programs will refuse it.",
    hint="Compare it with the entry in ChEBI or PubChem.",
)
STRUCTURE_MISPLACED = warning(
    "maf.structure-misplaced",
    "A structure is in the wrong column",
    reason="Programs read the smiles column as SMILES, and the inchi column as an InChI or an InChIKey.",
    hint="Move it to the other column.",
)
STRUCTURES_DIFFER = warning(
    "maf.structures-differ",
    "The SMILES and the InChI are different compounds",
    reason="Readers get another compound depending on the column that they use.",
    hint="Copy both from the same database entry.",
)
FORMULA_DIFFERS = warning(
    "maf.formula-differs",
    "The formula is not the structure's",
    reason="One of the two belongs to another compound, often that of a neighbouring row.",
    hint="Correct the formula or the structure.",
)
MZ_DIFFERS = warning(
    "maf.mz-differs",
    "The m/z does not fit the compound and its adduct",
    reason="The adduct, the m/z or the identification may be wrong.",
    hint="Check all three. If the m/z is that of a fragment or a derivative, say so in modifications.",
)
