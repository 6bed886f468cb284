"""A table against its raw files."""

import gzip
import io
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from tests.support.files import spectra
from tests.support.files.batches import Batch, judge, plant, warnings_in
from tests.support.files.studies import write_files, zipped
from validators.datafiles.andi_peaks import read_andi_peaks
from validators.offline import open_deposit
from validators.quality.extraction import NARROW, WIDE, extract
from validators.quality.reading import MemoryCache
from validators.study.importing.local import import_paths

SWAP = {("quality.assay-swapped", "watered_1"), ("quality.assay-swapped", "watered_2")}


@contextmanager
def opened(*paths):
    with open_deposit(paths) as local:
        deposit = replace(local.deposit, open_file=local.store.open)
        yield local.kind.measurements(deposit).tables[0], deposit


def judged(files, folder):
    write_files(files, folder)
    with opened(folder) as (table, deposit):
        return judge(table, deposit)


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    write_files(Batch().files(), folder)
    with opened(folder) as pair:
        yield pair


def verdict(result):
    return result["tables"][0]["raw_files"]["verdict"]


def test_a_true_table_is_supported_and_each_sample_fits_its_own_run_best(batch):
    result = judge(*batch)
    assert (verdict(result), result["findings"]) == ("supported", [])
    samples = [one for one in result["tables"][0]["by_assay"] if one["sample_type"] == "sample"]
    assert len(samples) == 12
    assert all(one["own_run"] > one["best_other_run"][1] for one in samples)


FORMATS = {
    "mzML": spectra.mzml,
    "mzXML": spectra.mzxml,
    "mzML.gz": lambda scans: gzip.compress(spectra.mzml(scans)),
    "cdf.gz": lambda scans: gzip.compress(spectra.cdf(scans, records=True)),
    "zip": lambda scans: zipped({"inner/run.mzML": spectra.mzml(scans)}),
}


@pytest.mark.parametrize("extension", FORMATS)
def test_two_samples_of_one_group_are_found_swapped_in_any_format(extension, tmp_path):
    made = Batch(per_group=3, qcs=0, blanks=0, features=120).swapped("watered_1", "watered_2")
    result = judged(made.files(FORMATS[extension], extension), tmp_path)
    assert warnings_in(result) == SWAP
    fixes = {one["column"]: (one["row"], one["fix"]) for one in result["findings"] if one["fix"]}
    assert fixes == {"watered_1": (1, "watered_2"), "watered_2": (1, "watered_1")}


def test_a_table_that_was_pasted_one_column_off_gets_every_name_back(tmp_path):
    made = Batch(qcs=0, blanks=0, features=120)
    result = judged(made.swapped(*made.names).files(), tmp_path)
    fixes = {
        one["column"]: one["fix"] for one in result["findings"] if one["rule"] == "quality.assay-swapped"
    }
    assert fixes == dict(zip(made.names, np.roll(made.names, -1), strict=True))


def test_a_copied_column_names_its_run_but_has_no_fix(batch):
    table, deposit = batch
    table, _ = plant("quality.assay-duplicate", table, np.random.default_rng(0))
    (found,) = (one for one in judge(table, deposit)["findings"] if one["rule"] == "quality.assay-swapped")
    assert (bool(found["value"]), found["fix"]) == (True, None)


@pytest.mark.parametrize("fault", ["levels", "masses", "times", "other masses"])
def test_a_table_of_other_runs_is_unsupported(batch, fault):
    (table, deposit), chance = batch, np.random.default_rng(0)
    changes = {
        "levels": {"levels": chance.permutation(table.levels)},
        "masses": {"mz": table.mz + 7.5},
        "times": {"seconds": chance.permutation(table.seconds)},
        "other masses": {"mz": table.mz + 1000},
    }
    assert warnings_in(judge(replace(table, **changes[fault]), deposit)) == {
        ("quality.table-unsupported", None)
    }


@pytest.mark.parametrize("factor", [60, 1 / 60])
def test_times_in_another_unit_are_one_finding(batch, factor):
    table, deposit = batch
    result = judge(replace(table, seconds=table.seconds * factor), deposit)
    assert warnings_in(result) == {("quality.time-unit", "retention_time")}
    assert result["tables"][0]["raw_files"]["time_factor"] == pytest.approx(1 / factor)


@pytest.mark.parametrize("scans", [9, 100])
def test_injections_that_are_all_alike_accuse_nobody_even_if_their_files_are_cut(scans, tmp_path):
    made = Batch(per_group=0, qcs=21, blanks=0, features=300, noise=0.005, drift=0)
    result = judged(made.files(lambda all_scans: spectra.cdf(all_scans[:scans])), tmp_path)
    assert (verdict(result), warnings_in(result)) == ("unclear", set())
    assert "quality.not-compared" in {one["rule"] for one in result["findings"]}


def test_a_run_with_both_polarities_is_read_in_that_of_its_row(tmp_path):
    made = Batch(per_group=3, qcs=0, blanks=0, features=120)
    noise = [
        replace(scan, polarity="negative", peaks=[(m, 1e4 * h) for m, h in scan.peaks])
        for scan in Batch(5, features=120).scans(0)
    ]
    noise = [replace(scan, peaks=[(mz, 1e9) for mz in sorted(made.mz)]) for scan in noise]
    both = lambda scans: spectra.mzml([scan for pair in zip(scans, noise, strict=True) for scan in pair])  # noqa: E731
    assert warnings_in(judged(made.swapped("watered_1", "watered_2").files(both, "mzML"), tmp_path)) == SWAP


def test_a_damaged_or_absent_run_is_left_out(tmp_path):
    files = Batch().files(raw={"watered_1": spectra.cdf()[:-9]})
    del files["raw/watered_2.cdf"]
    result = judged(files, tmp_path)
    assert (verdict(result), result["tables"][0]["raw_files"]["read"]) == ("supported", 15)
    assert [(one["rule"], one["column"]) for one in result["findings"]] == [
        ("quality.raw-file-absent", "watered_2")
    ]


def test_an_edit_of_a_level_a_name_or_one_mass_reads_no_raw_file(batch):
    (table, deposit), cache = batch, MemoryCache()
    judge(table, deposit, cache)
    edited, columns = plant(
        "quality.assay-swapped", replace(table, mz=np.array([200.0, *table.mz[1:]])), np.random.default_rng(1)
    )
    closed = replace(deposit, open_file=lambda _: pytest.fail("A raw file was opened."))
    assert {("quality.assay-swapped", name) for name in columns} <= warnings_in(judge(edited, closed, cache))


def test_a_chromatogram_holds_the_intensity_within_each_tolerance():
    peaks = (np.array([100.0, 199.999, 200.2, 300.0]), np.array([1.0, 10.0, 100.0, 1000.0]))
    read = lambda positions: ((at, *peaks) for at in positions)  # noqa: E731
    found = extract(
        np.array([200.0, 200.0, 900.0]),
        np.array([50.0, 500.0, 50.0]),
        "LC",
        {1: 49.0, 2: 52.0, 3: 99.0},
        read,
    )
    assert [trace[~np.isnan(trace)].tolist() for trace in found.traces[0, [NARROW, WIDE]]] == [
        [10, 10],
        [110, 110],
    ]
    assert np.isnan(found.signals[1:]).all()


@pytest.mark.parametrize("write", [spectra.cdf, partial(spectra.cdf, records=True, version=2)])
def test_the_peaks_of_an_andi_file_are_those_written(write):
    scans = spectra.run(5)
    read = {
        at: list(zip(*pair, strict=True))
        for at, *pair in read_andi_peaks(io.BytesIO(write(scans)), [5, 2, 9])
    }
    assert read == {2: scans[1].peaks, 5: scans[4].peaks}


def test_real_runs_support_their_xcms_table_and_show_a_swap(shared, tmp_path):
    inputs = [shared / "pipelines/table/xcms-in-three-files", shared / "pipelines/runs/faahKO"]
    import_paths(inputs, tmp_path, {})
    with opened(tmp_path, *inputs) as (table, deposit):
        result = judge(table, deposit, cache := MemoryCache())
        assert (verdict(result), warnings_in(result)) == ("supported", set())
        for rule in ("quality.assay-swapped", "quality.table-unsupported"):
            planted, columns = plant(rule, table, np.random.default_rng(0))
            assert warnings_in(judge(planted, deposit, cache)) == {(rule, column) for column in columns}


def test_a_real_batch_gets_no_warning_and_shows_each_planted_fault(shared, tmp_path):
    import_paths([shared / "pipelines/table/runs-in-rows"], tmp_path, {})
    with opened(tmp_path) as (table, _):
        assert warnings_in(judge(table)) == set()
        for name in ("drift", "blank-signal", "assay-empty", "assay-duplicate", "assay-unlike-group"):
            planted, columns = plant(f"quality.{name}", table, np.random.default_rng(0))
            found = warnings_in(judge(planted)) - {("quality.qc-rsd", None)}
            assert found == {(f"quality.{name}", column) for column in columns}
