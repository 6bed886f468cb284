"""What can be wrong with the file tree as a whole, and with the engine itself."""

from validators.rules import error, warning

NO_SHEET = error(
    "tree.no-sheet",
    "There is no sheet that describes the data",
    reason="Data files cannot be understood, or checked, without the tables that describe them.",
    hint="Add the sheets, as text (TSV or CSV) or as a workbook. They are recognised by their headings, "
    "so keep those of the template.",
)
OTHER_KIND = error(
    "tree.other-kind",
    "The sheets belong to another kind of submission",
    reason="Each kind of submission has its own sheets and its own rules.",
    hint="Submit these files as the kind that they are, or add the sheets of this kind.",
)
CONFLICT = error(
    "tree.conflict",
    "Two archives give different files the same path",
    reason="The files of an archive land beside it, and there is no telling which of the two is meant.",
    hint="Remove the archive that is out of date. If there is one archive for each sample, name each "
    "in the sheet, so that it stays one file.",
)
SHADOWED = warning(
    "tree.shadowed",
    "An older file hides a file of a newer archive",
    reason="A file that was uploaded by itself always counts before the one in an archive.",
    hint="To use the archive's version, remove the file that you uploaded by itself, or upload the new "
    "version by itself too.",
)
FILE_AND_FOLDER = error(
    "tree.file-and-folder",
    "One name is both a file and a folder",
    reason="No computer could hold a download of both.",
    hint="Rename or remove one of them.",
)
UNREADABLE_FILE = error(
    "tree.unreadable-file",
    "A file or folder cannot be read",
    reason="What cannot be read can be neither checked nor uploaded.",
    hint="Check its permissions and its disk. If it is a link, check that its target exists.",
)
BAD_NAME = error(
    "tree.bad-name",
    "A file has an unusable name",
    reason="A name that is very long or holds control characters cannot be saved on most computers.",
    hint="Give the file a short, plain name.",
)
INSPECTION_FAILED = error(
    "engine.inspection-failed",
    "Metaboport failed while reading a file",
    reason="This is a fault in Metaboport, not in your file. The file has not been checked.",
    hint="Please report it to the site's admin or to the Metaboport project.",
)
CHECK_FAILED = error(
    "engine.check-failed",
    "Metaboport failed while checking",
    reason="This is a fault in Metaboport, not in your files. Some rules have not been run.",
    hint="Please report it to the site's admin or to the Metaboport project.",
)
