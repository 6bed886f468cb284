"""What can be wrong with an archive."""

from validators.rules import error, warning

NOT_AN_ARCHIVE = error(
    "archive.not-an-archive",
    "The file is not the archive that its name promises",
    reason="Its content is neither zip nor tar. A failed download or a renamed file looks like this.",
    hint="Pack the files again as a zip or tar archive. If it is no archive, give it its true extension.",
)
TRUNCATED = error(
    "archive.truncated",
    "The archive ends early",
    reason="A copy or a download was interrupted, so some of the files in it are lost.",
    hint="Copy or pack the archive again, check that it opens on your computer, and upload it again.",
)
DAMAGED = error(
    "archive.damaged",
    "The archive is damaged",
    reason="Its bytes have changed since it was packed, so what comes out cannot be trusted.",
    hint="Pack the original files again, and upload the new archive.",
)
ENCRYPTED = error(
    "archive.encrypted",
    "The archive needs a password",
    reason="Nobody could check or reuse files that are encrypted.",
    hint="Pack the files again without a password. A submission is private until it is published.",
)
UNSUPPORTED = error(
    "archive.unsupported",
    "The archive is packed in a way that cannot be read",
    reason="Deposited archives must open with common tools, for years to come.",
    hint="Pack the files again as one ordinary zip or tar.gz, with your program's default settings.",
)
UNSAFE_PATH = error(
    "archive.unsafe-path",
    "A path leads out of the archive",
    reason="Unpacking an absolute path, or one with '..', could overwrite other files on a computer.",
    hint="Put all the files in one folder, and pack that folder from the folder above it.",
)
BAD_NAME = error(
    "archive.bad-name",
    "A file in the archive has an unusable name",
    reason="A name that is empty, very long or holds control characters cannot be saved on most computers.",
    hint="Give the file a short, plain name, and pack the archive again.",
)
NOT_A_FILE = error(
    "archive.not-a-file",
    "The archive holds a link or a device",
    reason="A link holds no data. It only points to a file on the computer where it was made.",
    hint="Pack the file itself. With tar, add --dereference --hard-dereference; with zip, leave out -y.",
)
DUPLICATE_MEMBER = warning(
    "archive.duplicate-member",
    "The archive holds two versions of a file",
    reason="Programs differ in which of them they unpack. Here the later one counts.",
    hint="Pack a fresh archive instead of adding to the old one.",
)
FILE_AND_FOLDER = error(
    "archive.file-and-folder",
    "The archive uses one name for a file and a folder",
    reason="No computer can unpack both.",
    hint="Rename one of them, and pack the archive again.",
)
OVERLAP = error(
    "archive.overlapping-members",
    "Files in the archive share their bytes",
    reason="No packing program writes this. It is how a small archive is made to fill a disk.",
    hint="Pack the original files again with an ordinary program.",
)
EMPTY = warning(
    "archive.empty",
    "The archive holds no files",
    reason="It was probably made from the wrong folder.",
    hint="Pack the files again, or remove the archive.",
)
UPLOAD_SIZE = error(
    "limit.upload-size",
    "The file is larger than one upload may be",
    reason="The size of one upload is limited.",
    hint="Split the files over several archives, or ask the site's admin to raise the limit.",
)
SUBMISSION_SIZE = error(
    "limit.submission-size",
    "The submission is too large when unpacked",
    reason="The unpacked size of one submission is limited, and on a site also by its owner's quota.",
    hint="Remove files that are not needed, or ask the site's admin to raise the limit or your quota.",
)
MEMBERS = error(
    "limit.members",
    "The submission has too many files",
    reason="The number of files in one submission is limited, those inside archives included.",
    hint="Remove files that are not needed, or ask the site's admin to raise the limit.",
)
DEPTH = error(
    "limit.archive-depth",
    "Archives are nested too deeply",
    reason="The number of levels of archives within archives is limited.",
    hint="Unpack the inner archives, and pack their files directly.",
)
EXPANSION = error(
    "limit.expansion",
    "The archive expands too much",
    reason="Measurements do not compress this well, while archives that are made to fill a disk do.",
    hint="Check that the files hold data and not only zeros. If they are right, upload them unpacked.",
)
