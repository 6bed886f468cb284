"""The rules that peak tables and MS_targeted matrices share."""

from validators.rules import info, warning

NUMBER_AMBIGUOUS = warning(
    "measurements.number-ambiguous",
    "A comma or point may mark decimals or thousands",
    reason="The two readings differ a thousandfold, and the other numbers of the table do not settle it.",
    hint="Write numbers with a decimal point and without thousands separators.",
)
FILE_UNUSED = info(
    "measurements.file-unused",
    "A file has no part in this kind of submission",
    reason="It is not checked as a table or a raw file, but would be published with them.",
    hint="Remove it unless you mean to publish it.",
)
