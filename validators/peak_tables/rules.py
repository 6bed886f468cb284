"""The rules of GC-MS peak tables."""

from validators.rules import error, warning

UNRECOGNISED = error(
    "peak-table.unrecognised",
    "The file beside a raw file is no peak table",
    reason="A .txt file with the name of a raw file must hold that run's peaks.",
    hint="Give it a header row with Name, Ret_Time, Peak_Ion and Value, separated by tabs.",
)
EMPTY = error(
    "peak-table.empty",
    "A table has no peaks",
    reason="A header alone usually means that the export failed.",
    hint="Export the table again, or remove it together with its raw file.",
)
COLUMN_MISSING = error(
    "peak-table.column-missing",
    "A required column is absent",
    reason="Peaks can be compared between runs only by their name, retention time, ion and value.",
    hint="Head four columns Name, Ret_Time, Peak_Ion and Value.",
)
COLUMN_REPEATED = error(
    "peak-table.column-repeated",
    "A column occurs twice",
    reason="Each required column, and each program's Annotation and Library, must have one meaning. "
    "Letter case does not tell headings apart.",
    hint="Remove one of the two columns, or give it another field name.",
)
QUALIFIER_REPEATED = warning(
    "peak-table.qualifier-repeated",
    "A qualifier occurs twice",
    reason="Readers cannot tell two columns with one heading apart.",
    hint="Give each column its own field name, such as AMDIS::score_forward and AMDIS::score_reverse.",
)
HEADING_INVALID = error(
    "peak-table.heading-invalid",
    "A heading does not name its program and field",
    reason="A score or an annotation means something only with the program that gave it.",
    hint="Write the heading as Software::Field, such as AMDIS::Annotation, or remove the column.",
)
CELL_EMPTY = error(
    "peak-table.cell-empty",
    "A required cell is empty",
    reason="Every peak needs a name, a retention time, an ion and a value.",
    hint="Fill in the cell. Give an unknown a code as its name, and leave out a peak that was not found.",
)
NUMBER_INVALID = error(
    "peak-table.number-invalid",
    "A cell is not a number",
    reason="Retention time, ion and value are used in calculations.",
    hint="Write one number, without a unit. Leave out the row of a peak that was not found.",
)
NUMBER_IMPOSSIBLE = error(
    "peak-table.number-impossible",
    "A retention time or ion is impossible",
    reason="No retention time is negative, and every m/z is above zero.",
    hint="Correct the number, and check that the columns have not shifted.",
)
VALUE_NEGATIVE = warning(
    "peak-table.value-negative",
    "Values are negative",
    reason="An intensity is negative only after a transformation, such as taking logarithms.",
    hint="If the values are transformed, say how in the method.",
)
PEAK_REPEATED = warning(
    "peak-table.peak-repeated",
    "A peak is listed twice",
    reason="The same name, retention time and ion in two rows would count one peak twice.",
    hint="Remove one of the rows.",
)
FILE_NAME = error(
    "peak-table.file-name",
    "A file name has a forbidden character",
    reason="The name identifies the replicate in other programs, which accept only plain names.",
    hint="Use only letters, digits and _ before the extension, in the table and in its raw file.",
)
EXTENSION = warning(
    "peak-table.extension",
    "A peak table is not a .txt file",
    reason="Other programs look for a tab-separated .txt file beside each raw file.",
    hint="Save the table as tab-separated text with the extension .txt.",
)
REPLICATE_REPEATED = error(
    "peak-table.replicate-repeated",
    "A replicate has two tables or two raw files",
    reason="The name before the extension ties one table to one raw file, whatever folder they are in.",
    hint="Keep one table per file, and give each run a name of its own.",
)
RAW_MISSING = error(
    "peak-table.raw-missing",
    "A table has no raw file",
    reason="Peaks can be verified only against the run that they came from.",
    hint="Export the run as ANDI/netCDF, and name it like the table with the extension .cdf.",
)
TABLE_MISSING = error(
    "peak-table.table-missing",
    "A raw file has no table",
    reason="Each raw file is published as a replicate, with its peaks.",
    hint="Add the run's peak table under the same name with the extension .txt, or remove the raw file.",
)
ROW_SKIPPED = warning(
    "peak-table.row-skipped",
    "A row is not a peak",
    reason="A total would pass for a metabolite, so such a row is left out of all that is published.",
    hint="Delete the row. If it is a peak, give it another name.",
)
TIME_OUTSIDE = warning(
    "peak-table.time-outside-run",
    "A retention time lies outside the run",
    reason="The raw file recorded nothing at that time, whether it is read as minutes or as seconds.",
    hint="Check that this is a retention time and not an index, and that the raw file is this table's.",
)
ION_OUTSIDE = warning(
    "peak-table.ion-outside-scan",
    "An ion lies outside the recorded m/z range",
    reason="The raw file holds no signal at that m/z, so it cannot have been quantified there.",
    hint="Check the ion, and that the raw file is this table's.",
)
RAW_WITHOUT_SPECTRA = error(
    "peak-table.raw-without-spectra",
    "A raw file holds no mass spectra",
    reason="The table's ions and times cannot be traced back to a run that has no spectra.",
    hint="Export the run again as ANDI-MS (AIA with mass spectra), not as a chromatogram.",
)
MATCH_DOUBTFUL = warning(
    "peak-table.match-doubtful",
    "It is unsure which peak of the other runs this is",
    reason="Peaks of one name and ion share a row of the merged matrix if their order and their times agree.",
    hint="Look at the merged matrix. To keep two peaks apart, give them different names, such as Unknown 1.",
)
