"""What was checked and what was found, in a few sentences and without a grade."""

from collections.abc import Mapping
from typing import Any

_VERDICTS = {
    "supported": "The levels agree with the signals in {read:,} raw files.",
    "unsupported": "The levels do not agree with the signals in {read:,} raw files.",
    "unclear": "It cannot be told whether the levels come from the raw files.",
    "not compared": "The levels were not compared with raw files.",
}


def table_summary(table: Mapping[str, Any]) -> str:
    rsd, blank, raw = table["qc_rsd_median"], table["blank_percent"], table["raw_files"]
    sentences = [
        "{features:,} features in {assays:,} assays, with {missing_percent:.0f}% missing.".format(**table),
        "No QC RSD is known."
        if rsd is None
        else f"Median RSD {rsd:.1f}% in {table['pooled_qcs']:,} pooled QCs.",
        "No blank was judged." if blank is None else f"Blanks hold {blank:.0f}% of a sample's level.",
        _VERDICTS[raw["verdict"]].format(**raw) if raw["named"] else "No assay has a raw file.",
    ]
    if raw["swapped"]:
        sentences[-1] = (
            f"Of {raw['read']:,} assays compared with raw files, {raw['swapped']:,} fit another run."
        )
    return " ".join(sentences)
