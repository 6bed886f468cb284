"""The examples, with what their files do not say."""

import json

from submissions.core.services import drafts
from tests.support.environment import ROOT
from tests.support.in_process.portal import make_draft, settle

EXAMPLES = ROOT / "examples"


def metadata_of(kind):
    if kind == "ms-targeted":
        return {"organism": "Homo sapiens", "instrument": "QTRAP 6500"}
    if kind != "peak-tables":
        return {}
    replicates = [
        {
            "name": path.stem,
            "sample": path.stem[:-2],
            "replicate": path.stem[-1],
            "organism": "Arabidopsis thaliana",
            "tissue": "leaf",
            "treatment": path.stem.partition("_")[0],
        }
        for path in sorted((EXAMPLES / kind).glob("*.cdf"))
    ]
    return {"instrument": "Agilent 5977B", "method": "Silylated extracts.", "replicates": replicates}


def metadata_file(kind, folder, **more):
    path = folder / f"{kind}.json"
    path.write_text(json.dumps(metadata_of(kind) | more))
    return path


def complete_draft(owner, kind, files=None, **metadata):
    """A draft in the test's own process that could be submitted."""
    version = make_draft(owner, kind, files)
    drafts.set_metadata(owner, version, metadata_of(kind) | metadata)
    settle(version)
    return version
