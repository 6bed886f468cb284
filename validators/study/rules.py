"""Rules about a study as a whole."""

from validators.rules import error, info, warning

IDF_MISSING = error(
    "study.idf-missing",
    "The study's description (IDF) is missing",
    reason="The IDF says what the study is about, who did it, and by which protocols.",
    hint="Add the IDF as a tab-separated file or as MetaboBank's workbook. In the portal you can also "
    "describe the study step by step.",
)
SDRF_MISSING = error(
    "study.sdrf-missing",
    "The table of samples (SDRF) is missing",
    reason="The SDRF says which data file was measured from which sample.",
    hint="Add the SDRF as a tab-separated file or as MetaboBank's workbook. The portal can also propose "
    "one from your raw files.",
)
SHEET_TWICE = error(
    "study.sheet-twice",
    "There is more than one IDF or SDRF",
    reason="A study has one IDF and the SDRFs that it lists, so it is unclear which one counts.",
    hint="Remove the one that is out of date. If both SDRFs belong to the study, such as one for each "
    "polarity, list both in the IDF's SDRF File.",
)
MAF_ALONE = info(
    "study.maf-alone",
    "The MAF was checked on its own",
    reason="Without an SDRF, its sample columns cannot be compared with the study's samples.",
    hint="Check it together with the IDF and the SDRF before you submit.",
)
TEXT_GARBLED = warning(
    "study.text-garbled",
    "A text holds garbled or invisible characters",
    reason="Signs such as Âµ for µ appear when a file is opened in one encoding and saved in another.",
    hint="Type the text again, and save the sheet as a workbook or as UTF-8.",
)
NO_VALUE_UNCLEAR = warning(
    "study.no-value-unclear",
    "A cell says NA or the like",
    reason="Readers cannot tell whether the value does not apply, was never recorded, or was lost.",
    hint="Write not applicable, not collected, not provided, missing or restricted access, "
    "or leave an optional cell empty.",
)
