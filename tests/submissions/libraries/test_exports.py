import numpy as np
import pytest
from pyteomics import mgf, mzml, mzxml

from submissions.libraries import exports
from tests.support.environment import ROOT
from tests.support.in_process import portal
from tests.support.in_process.libraries import address, client_of, draft
from validators.offline import check_paths

EXAMPLE = ROOT / "examples/library"
FORMATS = ("mgf", "msp", "json")


def read_back(answer, path):
    from matchms.importing import load_spectra

    path.write_bytes(answer.getvalue())
    return list(load_spectra(str(path)))


def assert_same_peaks(ours, theirs):
    for spectrum, source in zip(ours, theirs, strict=True):
        order = np.argsort(source["m/z array"], kind="stable")
        assert np.array_equal(spectrum.peaks.mz, source["m/z array"][order])
        assert np.array_equal(spectrum.peaks.intensities, source["intensity array"][order])


def test_matchms_reads_from_each_export_the_peaks_that_pyteomics_reads_from_the_files(
    researcher, admin, client, tmp_path, monkeypatch
):
    monkeypatch.setattr(exports, "AT_ONCE", 5)
    version = portal.publish(portal.make_draft(researcher, "library"), admin)
    with mzml.MzML(str(EXAMPLE / "synthetic_positive.mzML"), use_index=False) as positive:
        sources = [spectrum for spectrum in positive if spectrum["ms level"] == 2]
    with mgf.MGF(str(EXAMPLE / "synthetic_negative.mgf")) as negative:
        sources += negative
    for name in FORMATS:
        answer = client.get(f"/records/{version.accession}/exports/{name}")
        assert answer.streaming
        spectra = read_back(answer, tmp_path / f"all.{name}")
        assert_same_peaks(spectra, sources)
        assert [spectrum.get("usi") for spectrum in spectra] == [one.usi for one in version.spectra.all()]
        alone = client.get(f"/spectra/{version.accession}-000009/download.{name}")
        assert_same_peaks(read_back(alone, tmp_path / f"one.{name}"), sources[8:9])


def test_an_export_starts_before_the_last_spectra_are_read(
    researcher, monkeypatch, django_assert_num_queries
):
    monkeypatch.setattr(exports, "AT_ONCE", 5)
    monkeypatch.setattr(exports, "BLOCK_BYTES", 1)
    answer = client_of(researcher).get(address(portal.make_draft(researcher, "library"), "exports/mgf"))
    with django_assert_num_queries(1):
        assert next(iter(answer)).startswith(b"BEGIN IONS\nPEPMASS=195.08")


def test_the_public_files_are_a_valid_batch(researcher, admin, client, tmp_path):
    version = portal.publish(portal.make_draft(researcher, "library"), admin)
    for path in ("download.zip", "exports/gnps"):
        (tmp_path / "batch.zip").write_bytes(client.get(f"/records/{version.accession}/{path}").getvalue())
        report = check_paths([tmp_path / "batch.zip"])
        assert (report.counts["error"], report.counts["warning"], report.summary["spectra"]) == (0, 0, 12)


def test_the_real_batch_gives_its_right_values(shared, researcher, admin, client, tmp_path):
    folder = shared / "real/spectra/library"
    version = portal.publish(draft(researcher, {p.name: p.read_bytes() for p in folder.iterdir()}), admin)
    assert (version.error_count, version.warning_count) == (0, 0)
    with mzxml.MzXML(str(next(folder.glob("*.mzXML")))) as source:
        sources = [source["18"], source["69"]]
    for name in FORMATS:
        spectra = read_back(
            client.get(f"/records/{version.accession}/exports/{name}"), tmp_path / f"a.{name}"
        )
        assert_same_peaks(spectra, sources)
    first = spectra[0].peaks
    assert [len(spectrum.peaks) for spectrum in spectra] == [526, 344]
    assert first.mz[first.intensities.argmax()] == pytest.approx(204.0438, abs=1e-4)
