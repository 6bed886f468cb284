"""The rules of spectral libraries."""

from validators.rules import error, info, warning

SHEET_EMPTY = error(
    "library.sheet-empty",
    "The library has no spectra",
    reason="A library needs at least one row below the headings.",
    hint="Add a row for each spectrum.",
)
COLUMN_MISSING = error(
    "library.column-missing",
    "A required column is missing",
    reason="No spectrum can be described without it.",
    hint="Add the column, with its heading spelled as in the template.",
)
COLUMN_DEFAULTED = warning(
    "library.column-defaulted",
    "An optional column is missing",
    reason="Every row takes the column's default, which may not be what you mean.",
    hint="Add the column if the default is wrong for any row.",
)
COLUMN_ADDED = warning(
    "library.column-added",
    "A column is none of the template's",
    reason="What it holds becomes no part of any spectrum, and GNPS refuses such a sheet.",
    hint="Remove the column, or correct its heading.",
)
COLUMN_REPEATED = error(
    "library.column-repeated",
    "A column occurs twice",
    reason="It is unclear which of the two holds the values.",
    hint="Delete one of the two columns.",
)
ROW_SHIFTED = error(
    "library.row-shifted",
    "A row has more cells than there are columns",
    reason="A stray tab pushes the values after it into the wrong columns.",
    hint="Remove the stray tab, so that each value stands under its heading.",
)
ROW_BROKEN = error(
    "library.row-broken",
    "A row is broken over several lines",
    reason="A line break within a cell splits the row, and neither part is complete.",
    hint="Join the lines again.",
)
ROW_STRAY = error(
    "library.row-stray",
    "A row is not a spectrum",
    reason="Every row below the headings is read as one spectrum, also a note, a total or a row of units.",
    hint="Fill the row in or remove it. To keep a note, start it with #.",
)
CELL_BREAK = warning(
    "library.cell-break",
    "A cell holds a tab or a line break",
    reason="GNPS and the MGF and MSP formats cannot hold one within a value.",
    hint="Write the value on one line.",
)
CELL_LONG = error(
    "library.cell-too-long",
    "A cell is too long",
    reason="A text of this length is most likely pasted into the wrong place.",
    hint="Shorten the text.",
)
VALUE_MISSING = error(
    "library.value-missing",
    "A required cell is blank",
    reason="Each spectrum needs its file, scan, name, adduct, instrument, ion source and people.",
    hint="Fill in the cell.",
)
VALUE_DEFAULTED = warning(
    "library.value-defaulted",
    "A blank cell takes its default",
    reason="GNPS refuses blank cells, and the default may not be what you mean.",
    hint="Fill in the value, or the default.",
)
VALUE_NOT_LISTED = error(
    "library.value-not-listed",
    "A value is not in its column's list",
    reason="Libraries are filtered by these values, so everyone has to use the same words.",
    hint="Choose a value from the template's drop-down list.",
)
NUMBER_INVALID = error(
    "library.number-invalid",
    "A mass, charge or scan is not a usable number",
    reason="The value is used to find the spectrum or to calculate with.",
    hint="Write the number alone, without a unit.",
)
SEQUENCE = warning(
    "library.sequence-unexpected",
    "SEQ is not *..*",
    reason="GNPS's batch sheet takes no peptide sequence, so the sheet exported for GNPS has *..* here.",
    hint="Write *..* unless the compound is a peptide.",
)
QUALITY_UNDEFINED = warning(
    "library.quality-undefined",
    "Quality 4 is read as bronze",
    reason="GNPS lets 4 pass, but libraries have only gold (1), silver (2) and bronze (3).",
    hint="Write 3.",
)
GOLD = info(
    "library.gold-needs-leave",
    "Gold quality needs an admin's permission",
    reason="Gold is kept for synthetic compounds whose structure is fully characterised.",
    hint="Say how the compounds were characterised. Without permission, the spectra become silver.",
)
SMALL_BATCH = info(
    "library.small-batch",
    "The batch has fewer than 50 spectra",
    reason="GNPS advises a batch sheet for 50 spectra or more, and a form for fewer.",
    hint="Nothing needs to change. The portal also has a form that adds one spectrum at a time.",
)
FILE_NAME = warning(
    "library.file-name",
    "A file name has characters that GNPS refuses",
    reason="GNPS takes only letters, digits, underscores, hyphens and dots in a file name.",
    hint="The file is read as it is. Rename it only if you will also send it to GNPS.",
)
FILE_MISSING = error(
    "library.file-missing",
    "A spectrum file is missing",
    reason="The peaks are read from the file that the row names.",
    hint="Upload the file, or correct its name.",
)
FILE_AMBIGUOUS = error(
    "library.file-ambiguous",
    "Several different files have this name",
    reason="It is unclear which of them holds the spectrum.",
    hint="Write the file's folder before its name, or rename one of the files.",
)
FILE_FORMAT = error(
    "library.file-format",
    "Spectra cannot be read from this kind of file",
    reason="A library is built from mzML, mzXML and MGF files.",
    hint="Convert the file to centroided mzML, for instance with ProteoWizard's msconvert.",
)
FILE_UNUSED = info(
    "library.file-unused",
    "No row names this spectrum file",
    reason="It adds no spectrum to the library, yet would be published with it.",
    hint="Add rows for its spectra, or remove the file.",
)
SCAN_BY_POSITION = info(
    "library.scan-by-position",
    "Scans are counted by their position",
    reason="The file does not give each spectrum a scan number of its own.",
    hint="EXTRACTSCAN 1 is the file's first spectrum. The cell may also hold the whole native id.",
)
SCAN_MISSING = error(
    "library.scan-missing",
    "The file has no such scan",
    reason="The peaks are read from the scan that the row names.",
    hint="Look up the scan's number in the converted file.",
)
SCAN_AMBIGUOUS = error(
    "library.scan-ambiguous",
    "Several spectra have this scan number",
    reason="It is unclear which of them is meant.",
    hint="Give each spectrum of the file a SCANS number of its own.",
)
SCAN_EMPTY = error(
    "library.scan-empty",
    "The scan has no peaks",
    reason="An empty spectrum matches nothing.",
    hint="Choose another scan of this compound.",
)
PEAKS_UNREADABLE = error(
    "library.peaks-unreadable",
    "The peaks of a scan cannot be read",
    reason="Its peaks are damaged or have no intensity, so the library would lack this spectrum.",
    hint="Convert the run again and upload it under the same name, or choose another scan.",
)
SCAN_NOT_FRAGMENTS = error(
    "library.scan-not-fragments",
    "The scan is no fragment spectrum",
    reason="A library holds MS/MS spectra. Only with electron ionisation is an MS1 scan one of fragments.",
    hint="Choose the MS2 scan of this compound. For GC-MS, set IONSOURCE to EI.",
)
SMILES_INVALID = error(
    "library.smiles-invalid",
    "A SMILES cannot be read",
    reason="The structure is drawn, searched, and compared with the precursor.",
    hint="Copy the SMILES afresh from PubChem or a structure editor, or write N/A.",
)
INCHI_INVALID = error(
    "library.inchi-invalid",
    "An InChI cannot be read",
    reason="The structure is drawn, searched, and compared with the precursor.",
    hint="Copy the InChI afresh from PubChem or a structure editor, or write N/A.",
)
INCHI_DRAGGED = warning(
    "library.inchi-dragged",
    "An InChI was counted up by dragging",
    reason="A spreadsheet raises the last number of a cell that is dragged down, which alters the InChI.",
    hint="Copy and paste the InChI instead of dragging it.",
)
STRUCTURES_DIFFER = error(
    "library.structures-differ",
    "SMILES and InChI are different compounds",
    reason="One of the two would give the spectrum a wrong identity.",
    hint="Correct the wrong one, or set it to N/A.",
)
STRUCTURE_ABSENT = info(
    "library.structure-absent",
    "Some spectra have no structure",
    reason="Without one, a spectrum cannot be found by formula or InChIKey.",
    hint="Add a SMILES or an InChI wherever the structure is known.",
)
EXACT_MASS = warning(
    "library.exact-mass-mismatch",
    "The exact mass does not fit the structure",
    reason="EXACTMASS is the monoisotopic mass of the neutral compound.",
    hint="Correct the mass or the structure, or write 0 to have the mass calculated.",
)
ADDUCT_UNREADABLE = warning(
    "library.adduct-unreadable",
    "An adduct cannot be read",
    reason="Without it the precursor cannot be compared with the structure.",
    hint="Write it like M+H, M-H2O+H, 2M+Na or [M+Ca]2+.",
)
ADDUCT_MODE = warning(
    "library.adduct-mode-mismatch",
    "The adduct does not fit the ion mode",
    reason="Positive ions are seen only in positive mode, and negative ions only in negative mode.",
    hint="Correct the adduct or IONMODE.",
)
POLARITY = warning(
    "library.polarity-mismatch",
    "The ion mode is not the scan's polarity",
    reason="Searches compare only spectra of the same ion mode.",
    hint="Correct IONMODE, or choose a scan of the right polarity.",
)
CHARGE = warning(
    "library.charge-mismatch",
    "The charge does not fit",
    reason="The sheet, the adduct and the file should give the precursor the same charge.",
    hint="Correct CHARGE or the adduct.",
)
PRECURSOR = warning(
    "library.precursor-mismatch",
    "The measured precursor does not fit the compound",
    reason="The scan probably shows another ion, and would give others a wrong identification.",
    hint="Check the scan number, the adduct and the structure.",
)
STATED_PRECURSOR = warning(
    "library.stated-precursor-mismatch",
    "MOLECULEMASS is not the precursor m/z",
    reason="Despite its name, MOLECULEMASS is the precursor m/z under which the spectrum is found.",
    hint="Write the precursor m/z, or 0 to take it from the file.",
)
PRECURSOR_UNKNOWN = warning(
    "library.precursor-unknown",
    "The file gives no precursor for the scan",
    reason="A fragment spectrum is found by its precursor m/z.",
    hint="Write the precursor m/z in MOLECULEMASS.",
)
CAS = warning(
    "library.cas-doubtful",
    "A CAS number is not valid",
    reason="Its form or check digit is wrong. Spreadsheets often turn CAS numbers into dates.",
    hint="Format the column as text and enter the number again, or write N/A.",
)
PUBMED = warning(
    "library.pubmed-doubtful",
    "A PubMed id is not valid",
    reason="A PubMed id is a number of up to eight digits.",
    hint="Write the number alone, or N/A.",
)
ROW_DUPLICATE = warning(
    "library.row-duplicate",
    "A row repeats an earlier one",
    reason="The library would hold the same entry twice.",
    hint="Delete one of the two rows.",
)
SPECTRUM_DUPLICATE = warning(
    "library.spectrum-duplicate",
    "Two rows have the same spectrum",
    reason="The same peaks would be published twice, perhaps as different compounds.",
    hint="Check the file and scan of both rows.",
)
OPTIONAL_UNREADABLE = warning(
    "library.optional-unreadable",
    "An optional value cannot be read",
    reason="The spectrum is built without it.",
    hint="Correct the cell, or write N/A.",
)
IDENTITY_DIFFERS = warning(
    "library.identity-differs",
    "A formula or an InChIKey is not that of the structure",
    reason="One of them belongs to another compound. The structure counts.",
    hint="Correct whichever is wrong.",
)
LICENCE_DIFFERS = warning(
    "library.licence-differs",
    "Records have another licence than the submission",
    reason="Only whoever holds the rights may publish a record under other terms.",
    hint="Choose their licence, or remove them. If the rights are yours, write N/A under LICENSE.",
)
