"""Rules about the data files themselves, for every kind of submission."""

from validators.rules import error, warning

EMPTY = error(
    "data.empty",
    "A data file is empty",
    reason="A file of 0 bytes holds no measurement. It is usually left by a copy or an export that failed.",
    hint="Copy or export the file again, and upload it under the same name.",
)
EMPTY_EXTRA = warning(
    "data.empty-extra",
    "An accompanying file is empty",
    reason="A file of 0 bytes tells a reader nothing, and may be left by a copy that failed.",
    hint="Upload the file again, or remove it.",
)
DAMAGED = error(
    "data.damaged",
    "A data file is cut short or damaged",
    reason="Programs refuse such a file, or silently read only a part of the run.",
    hint="Upload it again from the original. If that is damaged too, convert the instrument's file again.",
)
WEB_PAGE = error(
    "data.web-page",
    "A data file is a saved web page",
    reason="A download that fails or asks for a sign-in often saves the web page under the file's name.",
    hint="Sign in to the site that holds the file, download it again, and check its size before uploading.",
)
WRONG_CONTENT = error(
    "data.wrong-content",
    "A file is not what its extension says",
    reason="Programs choose their reader by the extension, so they cannot open this file.",
    hint="Renaming does not convert a file. Give it its true extension, or convert it, as with msconvert.",
)
NO_SPECTRA = warning(
    "data.no-spectra",
    "A data file holds no spectra or chromatograms",
    reason="The file is whole but has no measurement in it, as after an aborted run or too strict a filter.",
    hint="Open the original run, and convert it again without filters.",
)
UNDECODABLE = warning(
    "data.peaks-undecodable",
    "The peaks of a file cannot be decoded",
    reason="The file is whole, but most programs will find no peaks in it.",
    hint="Convert the instrument's file again, as with msconvert and zlib compression.",
)
SAME_BYTES = warning(
    "data.same-bytes",
    "Two data files have the same content",
    reason="No two runs are alike to the last byte, so one was probably copied under the other's name.",
    hint="Upload the right file for each name. If one run serves twice, name the same file in both places.",
)
LOCAL_PATH = warning(
    "data.home-folder",
    "A file records a local path with a user name",
    reason="Data files are published byte for byte, with the user names and folder names written in them.",
    hint="If this must stay private, convert the file again from a neutral folder such as C:\\data. "
    "A vendor's own file cannot be edited safely: deposit an mzML made from it instead.",
)
EMAIL_ADDRESS = warning(
    "data.email-address",
    "A file that will be public holds an e-mail address",
    reason="Addresses are taken out of the sheets only. All other files, and all that an archive named in a "
    "sheet holds, are published byte for byte.",
    hint="If the address must stay private, take it out and upload the file again, or remove the file.",
)
PART_MISSING = error(
    "data.part-missing",
    "A part of an instrument's data is missing",
    reason="Some instruments write one run as several files, and it cannot be opened without all of them.",
    hint="Upload the run as the instrument wrote it. Zip a folder whole, and keep paired files side by side.",
)
COMPANION_MISSING = warning(
    "data.companion-missing",
    "A file that usually comes with this one is missing",
    reason="Most runs of this kind cannot be opened or processed without it, though some can.",
    hint="Look beside the original, and upload the missing file into the same folder if it is there.",
)
PART_MISMATCH = error(
    "data.part-mismatch",
    "An imzML file and its ibd file do not belong together",
    reason="The imzML file says where each spectrum lies in the ibd file, so only the right one will do.",
    hint="Upload both files again, from the same export.",
)
