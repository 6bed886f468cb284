"""What is said of the measurements. These are never errors: an odd result may be a true one."""

from validators.rules import info, warning

QC_RSD = warning(
    "quality.qc-rsd",
    "The pooled QCs do not agree",
    reason="They are one mixture, so their spread is the error that every level has.",
    hint="Correct drift and batches, remove the features that the QCs do not reproduce, or explain it.",
)
DRIFT = warning(
    "quality.drift",
    "The signal drifts over the injection order",
    reason="A late sample then differs from an early one, whatever it holds.",
    hint="Deposit levels that are corrected by the pooled QCs, or explain that these are not.",
)
BATCH_STEP = warning(
    "quality.batch-step",
    "The signal steps between batches",
    reason="Samples of two batches then differ, whatever they hold.",
    hint="Deposit levels that are corrected by the pooled QCs, or explain that these are not.",
)
BLANK_SIGNAL = warning(
    "quality.blank-signal",
    "A blank is about as strong as the samples",
    reason="Either it is no blank, or most features come from solvents, vessels or the run before.",
    hint="Check its sample type. If that is right, remove the background features, or explain them.",
)
ASSAY_EMPTY = warning(
    "quality.assay-empty",
    "A column has no levels",
    reason="The injection may have failed, or the column was lost when the table was put together.",
    hint="Fill in its levels, remove the assay, or explain why it has none.",
)
ASSAY_DUPLICATE = warning(
    "quality.assay-duplicate",
    "A column repeats another",
    reason="No two measurements agree this closely, so one was probably pasted over the other.",
    hint="Export the table again from your software.",
)
ASSAY_OUTLIER = warning(
    "quality.assay-outlier",
    "An assay is far from all others",
    reason="A failed injection or a mistake in preparing the sample looks like this. So does a rare sample.",
    hint="Look at its chromatogram. Remove it if it failed, or explain it.",
)
ASSAY_UNLIKE_GROUP = warning(
    "quality.assay-unlike-group",
    "A sample clearly resembles another group",
    reason="The two groups are otherwise well apart, so its label or its vial may have been swapped.",
    hint="Compare its factor value and its column's heading with your lab's notes.",
)
CONFOUNDED = warning(
    "quality.factor-confounded",
    "A factor goes with the injection order or the batch",
    reason="The effect of the factor then cannot be told from changes in the instrument.",
    hint="If the order and the batches are right, explain how you ruled out such changes.",
)
ASSAY_SWAPPED = warning(
    "quality.assay-swapped",
    "A column fits another run's raw file, and not its own",
    reason="Its levels would be read as those of the wrong sample.",
    hint="Give the column the name of the run that it fits, or correct the raw file in its row of the SDRF.",
)
TABLE_UNSUPPORTED = warning(
    "quality.table-unsupported",
    "The raw files do not support the table",
    reason="Nobody could get these levels from these files.",
    hint="Check that table and files are of one experiment and polarity, and that m/z and times are right.",
)
TIME_UNIT = warning(
    "quality.time-unit",
    "The retention times are not in minutes",
    reason="Readers would look for each feature at the wrong time.",
    hint="Convert the column to minutes.",
)
MISSING_VALUES = info(
    "quality.missing-values",
    "Many levels are missing",
    reason="Results then depend on how a reader fills the gaps.",
    hint="Say in the protocol for data processing what an empty cell or a zero means.",
)
NO_LEVELS = info(
    "quality.no-levels",
    "There are no levels to judge",
    reason="Raw files and names of metabolites alone do not show how sound the measurements are.",
    hint="Add the feature table that your software wrote, if there is one.",
)
NO_QCS = info(
    "quality.no-qcs",
    "Precision cannot be judged",
    reason="It takes at least three pooled QCs.",
    hint="If you ran any, add their levels and give them the sample type pooled QC.",
)
NO_ORDER = info(
    "quality.no-order",
    "Drift cannot be judged",
    reason="It takes the injection order of at least four pooled QCs in one batch.",
    hint="Fill in the injection order, or import the instrument's sequence list.",
)
NO_BLANKS = info(
    "quality.no-blanks",
    "The background cannot be judged",
    reason="It takes a blank, and levels that are neither logged nor scaled.",
    hint="If you ran any blanks, add their levels and give them the sample type blank.",
)
RAW_FILE_ABSENT = info(
    "quality.raw-file-absent",
    "Levels have no raw file",
    reason="Nobody can check them, or process the measurement again.",
    hint="Upload the raw files, and name each in its sample's row.",
)
NOT_COMPARED = info(
    "quality.not-compared",
    "It cannot be told whether the levels come from these raw files",
    reason="That takes m/z and retention times, survey scans that can be read, and runs that differ.",
    hint="Deposit mzML beside a vendor's files, and give each feature's m/z and retention time.",
)
