"""Runs the lists of cases in METABOPORT_SHARED. Each case gives a path and what its report must say."""

import json

import pytest

from validators.offline import check_paths


def meets(finding, wanted):
    text = " ".join(finding[field] or "" for field in ("file", "value", "message", "hint"))
    place = {field: wanted[field] for field in ("severity", "row", "column") if field in wanted}
    in_file = (finding["file"] or "").endswith(wanted.get("file", ""))
    return place.items() <= finding.items() and in_file and wanted.get("says", "") in text


def differences(case, report):
    errors, most = report["counts"]["error"], case["max_errors"]
    if most is not None and not min(most, 1) <= errors <= most:
        yield f"{errors} errors"
    if "summary" in case and report["kind"] != case["kind"]:
        yield f"the kind {report['kind']}"
    if not case.get("summary", {}).items() <= report["summary"].items():
        yield f"the summary {report['summary']}"
    for wanted in case.get("findings", []):
        if any(meets(finding, wanted) for finding in report["findings"]) == wanted.get("absent", False):
            yield f"not {wanted}"
    yield from (finding["message"] for finding in report["findings"] if finding["rule"].startswith("engine."))


@pytest.mark.parametrize("collection", ["cases", "reported", pytest.param("real", marks=pytest.mark.slow)])
def test_each_case_has_its_stated_outcome(shared, collection):
    cases = json.loads((shared / collection / "cases.json").read_text())
    failed = {}
    for case in cases:
        flags = case.get("flags", [])
        kind = flags[flags.index("--kind") + 1] if "--kind" in flags else None
        report = check_paths([shared / collection / case["path"]], kind, "--metadata-only" in flags)
        if found := list(differences(case, report.to_json())):
            failed[case["path"]] = found
    assert cases
    assert failed == {}
