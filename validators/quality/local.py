"""Judges the measurements of files on this computer."""

from dataclasses import replace
from typing import Any

from validators.importable import UnreadableInput
from validators.intake.model import Progress
from validators.offline import Paths, open_deposit
from validators.quality.assess import Assessment
from validators.quality.reading import MemoryCache
from validators.rules import Severity


def quality_of_paths(
    paths: Paths, kind: str | None = None, metadata_only: bool = False, *, progress: Progress | None = None
) -> dict[str, Any]:
    """Raises `UnreadableInput` where a sheet or an archive cannot be read, or there is no sheet."""
    with open_deposit(paths, kind, metadata_only=metadata_only, progress=progress) as local:
        for finding in local.findings:
            if finding.severity is Severity.ERROR:
                raise UnreadableInput(finding.message, finding.file, finding.row)
        deposit = replace(local.deposit, open_file=local.store.open)
        measurements = local.kind.measurements(deposit)
        if measurements is None:
            raise UnreadableInput(f"A submission of the kind '{local.kind.name}' has no levels to judge.")
        if not deposit.tables:
            raise UnreadableInput(
                "No file is a sheet. To make the sheets from a feature table, import it first."
            )
        assessment = Assessment(measurements, deposit, MemoryCache())
        reading = assessment.reading
        sizes = [reading.runs[path].size for path, _ in reading.owed.values()]
        for done, (path, work) in enumerate(reading.owed.values()):
            if progress:
                progress(sum(sizes[:done]), sum(sizes), path)
            work()
        reading.owed.clear()
        return {"kind": local.kind.name, **assessment.judge()[0]}
