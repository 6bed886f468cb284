"""The examples as `metaboport submit` takes them, with what their files do not say."""

import json

from tests.support.environment import ROOT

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
