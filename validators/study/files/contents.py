"""Checks that what an SDRF names holds data."""

from validators.datafiles.checks import require_content
from validators.datafiles.rules import PART_MISSING
from validators.datafiles.vendors import vendor_folders
from validators.report import Findings, Place
from validators.study.files.resolution import Resolution
from validators.study.sdrf import headings as h


def check_contents(resolution: Resolution, findings: Findings) -> None:
    tree, targets = resolution.tree, resolution.targets
    for target in dict.fromkeys(targets.values()):
        if target in tree.files and tree.unit_of(target) == target:
            require_content(tree.files[target], findings)
    columns = (column for sdrf in resolution.sdrfs for column in sdrf.of_kind(h.RAW))
    raw = (targets[name] for column in columns for name in column.values if name in targets)
    for target in () if resolution.deposit.incomplete else dict.fromkeys(raw):
        paths = [entry.path for entry in tree.contents(target)]
        is_processed_nmr = any("/pdata/" in f"/{path}" for path in paths)
        if is_processed_nmr and tree.unit_of(target) == target and not vendor_folders(paths):
            message = f"{target} has processed spectra (pdata), but no measurement: acqus, and fid or ser."
            findings.add(PART_MISSING, message, Place(target), value=target)
