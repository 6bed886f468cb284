"""Rules that hold the sheets against the files."""

from validators.rules import error, info, warning

FILE_MISSING = error(
    "sdrf.file-missing",
    "A named file is not there",
    reason="The row's measurement would be published without its data.",
    hint="Upload the file, or correct the name. Upper and lower case count.",
)
FILE_AMBIGUOUS = error(
    "sdrf.file-ambiguous",
    "A name fits several files",
    reason="It is unclear which of them belongs to this row.",
    hint="Write the path with its folder, or give the files different names.",
)
SEVERAL_FILES = error(
    "sdrf.several-files",
    "One cell names several files",
    reason="A cell holds one name, so that programs can follow it.",
    hint="Pack the files of this row into one zip or tar archive for the sample, and name that archive.",
)
NAME_CHARACTERS = error(
    "sdrf.file-name-characters",
    "A file name holds a space or a special character",
    reason="Such names break web addresses and the scripts that process the data.",
    hint="Use only A-Z, a-z, 0-9, _, - and . in the name, both in the file and in the SDRF.",
)
PATH_CHARACTERS = error(
    "study.file-name-characters",
    "An uploaded file or folder has a space or a special character in its name",
    reason="Such names break web addresses and the scripts that process the data.",
    hint="Rename it, using only A-Z, a-z, 0-9, _, - and . in the name.",
)
NAME_REPEATED = warning(
    "study.file-name-repeated",
    "Two files have the same name",
    reason="One overwrites the other when both are downloaded into one folder.",
    hint="Give each file a name of its own, such as S1_pos.mzML and S1_neg.mzML.",
)
FILE_UNNAMED = warning(
    "study.file-unnamed",
    "No row names a file",
    reason="It would be published, but nobody could tell which sample it belongs to.",
    hint="Name it in the SDRF, or remove it.",
)
INSIDE_FOLDER = warning(
    "sdrf.file-inside-folder",
    "A row names one file from inside an instrument's folder",
    reason="The measurement can be opened only with the whole folder.",
    hint="Name the folder instead.",
)
EXTENSION_UNSUITED = warning(
    "sdrf.extension-unsuited",
    "A file does not seem to suit its column",
    reason="Raw data come from the instrument; processed data are what you made of them.",
    hint="Check that the name stands in the right column.",
)
PROCESSED_WITHOUT_RAW = warning(
    "sdrf.processed-without-raw",
    "A row has processed data but no raw data",
    reason="The result cannot be traced to a measurement.",
    hint="Name the row's raw file, if it still exists.",
)
NOT_A_MAF = error(
    "sdrf.not-a-maf",
    "A file named as a MAF is not one",
    reason="A MAF is a table with standard columns, such as metabolite_identification and mass_to_charge.",
    hint="Copy the results into the MAF template, or name the file under Processed Data File instead.",
)
POLARITY_DIFFERS = warning(
    "sdrf.polarity-differs",
    "The scan polarity contradicts the raw file",
    reason="Either the cell is wrong, or the row names the file of another run.",
    hint="Check which file belongs to this row, then correct the polarity or the file name.",
)
MD5_DIFFERS = error(
    "sdrf.md5-differs",
    "A file does not match its MD5 sum",
    reason="The file was changed, or damaged on its way, after the sum was made.",
    hint="Upload the file again. If you changed it on purpose, give its new sum or remove the old one.",
)
MD5_CONFLICT = error(
    "sdrf.md5-conflict",
    "One file is given two MD5 sums",
    reason="A file has only one sum, so a name or a sum is wrong.",
    hint="Compute the sum again, and use it wherever the file is named.",
)
MD5_MALFORMED = error(
    "sdrf.md5-malformed",
    "An MD5 sum is malformed",
    reason="An MD5 sum has 32 characters from 0-9 and a-f.",
    hint="Copy the sum again into a cell formatted as text, or leave the cell empty.",
)
MD5_ABSENT = info(
    "sdrf.md5-absent",
    "Some files come without an MD5 sum",
    reason="A sum made on your computer proves that a file arrived unchanged.",
    hint="Nothing needs to change: the portal computes and publishes the sums itself.",
)
LIST_DIFFERS = error(
    "checksums.md5-differs",
    "A file does not match its sum in a list of checksums",
    reason="The file was changed, or damaged on its way, after the list was made.",
    hint="Upload the file again. If you changed it on purpose, make the list again or remove it.",
)
LIST_FILE_ABSENT = warning(
    "checksums.file-absent",
    "A list of checksums names a file that is not there",
    reason="The file may have been left out of the upload.",
    hint="Upload the file, or remove its line.",
)
LIST_LINE_UNREADABLE = warning(
    "checksums.line-unreadable",
    "A line in a list of checksums cannot be read",
    reason="The file that it stands for is not verified.",
    hint="Write each line as md5sum does: the sum, two spaces, the file's name.",
)
SOURCE_PRIVATE = info(
    "study.source-private",
    "A file for importing stays private",
    reason="Sample sheets, sequence lists and other archives' files often hold names and contact addresses. "
    "What was imported from them is published in the sheets.",
    hint="To publish it byte for byte, name it in the SDRF as a Processed Data File.",
)
INSTRUMENT_DIFFERS = warning(
    "sdrf.instrument-differs",
    "The instrument is not the one that wrote the raw file",
    reason="Either the cell was copied from another study, or the row names another study's file.",
    hint="Name the instrument on which this run was measured, or the file that belongs to this row.",
)
PARAMETER_DIFFERS = warning(
    "sdrf.parameter-differs",
    "A setting differs from what the raw file states",
    reason="The instrument wrote its settings into the file, so the file is likelier to be right.",
    hint="Take the file's value, or name the file that belongs to this row.",
)
VALUE_IN_FILE = info(
    "sdrf.value-in-file",
    "The raw file has a value for an empty cell",
    reason="Readers and searches look in the SDRF, not inside the raw files.",
    hint="Fill in the file's value.",
)
