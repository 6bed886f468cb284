"""The figures as mzQC 1.0, in the terms of the PSI-MS vocabulary."""

import json
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from importlib.metadata import version
from typing import Any

_VOCABULARY = "4.1.257"
_OBO = f"https://github.com/HUPO-PSI/psi-ms-CV/releases/download/v{_VOCABULARY}/psi-ms.obo"
_COUNT = {"accession": "UO:0000189", "name": "count unit"}
_SECOND = {"accession": "UO:0000010", "name": "second"}
_TABLE = {"accession": "MS:1000914", "name": "tab delimited text format"}
_FORMATS = {
    "mzML": {"accession": "MS:1000584", "name": "mzML format"},
    "mzXML": {"accession": "MS:1000566", "name": "ISB mzXML format"},
    "cdf": {"accession": "MS:1002441", "name": "Andi-MS format"},
    "thermo": {"accession": "MS:1000563", "name": "Thermo RAW format"},
}
Json = dict[str, Any]


def mzqc(result: Mapping[str, Any], location: Callable[[str], str], made_at: datetime) -> bytes | None:
    """`location` gives the address of a file. None where there is no figure, since mzQC needs one."""

    def quality(label: str, path: str, form: Json, metrics: list[Json], *parameters: Json) -> Json:
        software = _term("MS:1000799", "custom unreleased software tool", "Metaboport")
        metadata = {
            "label": label,
            "inputFiles": [{"name": path.rpartition("/")[2], "location": location(path), "fileFormat": form}],
            "analysisSoftware": [software | {"version": version("metaboport")}],
        }
        return {
            "metadata": metadata | ({"cvParameters": list(parameters)} if parameters else {}),
            "qualityMetrics": metrics,
        }

    runs = [
        quality(run["path"], run["path"], _FORMATS[run["reader"]], list(_of_run(run)))
        for run in result["runs"]
        if run["ms_levels"]
    ]
    sets = []
    for number, table in enumerate(result["tables"], 1):
        for at, assay in enumerate(table["by_assay"], 1):
            label, metrics = f"Table {number}, assay {at}: {assay['name']}", [_detected(assay["levels"])]
            runs.append(quality(label, table["file"], _TABLE, metrics, *_of_assay(assay)))
        # The vocabulary has no metric for it, so the median QC RSD, in percent, describes the set.
        rsd = table["qc_rsd_median"]
        parameters = [] if rsd is None else [_term("MS:1001883", "coefficient of variation", rsd)]
        sets.append(
            quality(f"Table {number}", table["file"], _TABLE, [_detected(table["features"])], *parameters)
        )
    if not runs:
        return None
    document = {
        "version": "1.0.0",
        "creationDate": made_at.isoformat(timespec="seconds"),
        "runQualities": runs,
        **({"setQualities": sets} if sets else {}),
        "controlledVocabularies": [
            {
                "name": "Proteomics Standards Initiative Mass Spectrometry Ontology",
                "uri": _OBO,
                "version": _VOCABULARY,
            }
        ],
    }
    return json.dumps({"mzQC": document}, indent=1).encode()


def _term(accession: str, name: str, value: object, unit: Json | None = None) -> Json:
    return {"accession": accession, "name": name, "value": value} | ({"unit": unit} if unit else {})


def _of_run(run: Json) -> Iterator[Json]:
    yield _term("MS:4000059", "number of MS1 spectra", run["ms_levels"].get("1", 0), _COUNT)
    yield _term("MS:4000060", "number of MS2 spectra", run["ms_levels"].get("2", 0), _COUNT)
    if run["time_range"]:
        yield _term("MS:4000070", "retention time acquisition range", run["time_range"], _SECOND)


def _detected(count: int) -> Json:
    return _term("MS:4000102", "number of detected quantification data points", count, _COUNT)


def _of_assay(assay: Json) -> list[Json]:
    """The vocabulary's table for a PCA needs a file of identifications, so each assay has its own."""
    order = assay["injection_order"]
    terms = [
        _term("MS:4000081", "first principal component", assay["pca"][0]),
        _term("MS:4000082", "second principal component", assay["pca"][1]),
        _term("MS:4000087", "mzQC plot label", assay["sample_type"]),
        _term("MS:4000088", "batch label", assay["batch"] or None),
        _term("MS:4000089", "injection sequence label", None if order is None else round(order)),
    ]
    return [term for term in terms if term["value"] is not None]
