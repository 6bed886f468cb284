import numpy as np
import pytest

from tests.support.files.library import mgf, scan
from validators.library.records.queries import read_pasted
from validators.library.spectra.cosine import cosine
from validators.library.spectra.entropy import entropy_similarity
from validators.library.spectra.peaks import PeakListError, Peaks


@pytest.mark.parametrize(
    "text",
    [
        "m/z\tIntensity\t%\n110.0713\t950\t5.8\n138.0662\t16,255\t100.0",
        "m/z\tIntensity\t%\tFormula\n110.0713\t950\t5.8\t\n138.0662\t16,255\t100.0\tC6H8N3O+",
        "110.0713 950 5.8\n138.0662 16,255 100.0",
        "110.0713\t950\n138.0662\t16 255",
        "110,0713\t950\n138,0662\t16.255",
        "110,0713;950\n138,0662;16255",
        '110.0713,950\n138.0662,"16,255"',
        "110.0713 950 5.8 70000\n138.0662 16255 100 62000",
        "1 110.0713 950\n2 138.0662 16255",
        "1,110.0713,950,5.8\n2,138.0662,16255,100",
        "mz intensity\n0 110.0713 950\n1 138.0662 16255",
        "#\tm/z\tRes.\tS/N\tI\tI %\n7\t110.0713\t7000\t3.1\t950\t5.8\n8\t138.0662\t7100\t60\t16255\t100",
        "Intensity,m/z\n950,110.0713\n16255,138.0662",
        "110.0713 950 138.0662 16255",
        "110.0713,950 138.0662,16255",
        "110.0713, 950; 138.0662, 16255",
        "[(110.0713, 950), (138.0662, 16255)]",
        "[\n [110.0713, 950],\n [138.0662, 16255]\n]",
    ],
)
def test_a_table_of_peaks_is_read_as_people_copy_it(text):
    assert read_pasted(text).peaks.pairs() == [(110.0713, 950), (138.0662, 16255)]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("110.0713\n138.0662", "m/z values alone"),
        ("110.0713, 138.0662, 163.1, 195.0877", "m/z values alone"),
        ("110.0713 138.0662 195.0877", "m/z values alone"),
        ("1 110.0713\n2 138.0662", "m/z values alone"),
        ("110.0713,950\n138.0662,16,255", "one number or two"),
        (mgf(scan(), scan(2)), "A second spectrum begins in line 9"),
    ],
)
def test_what_could_be_misread_is_refused(text, says):
    with pytest.raises(PeakListError, match=says):
        read_pasted(text)


def crowded(random):
    return Peaks.of(random.integers(50, 70, 25) + random.normal(0, 0.04, 25), random.exponential(1, 25) ** 3)


def test_entropy_similarity_is_that_of_ms_entropy():
    reference = pytest.importorskip("ms_entropy").calculate_entropy_similarity
    random = np.random.default_rng(1)
    for _ in range(200):
        first, second = crowded(random), crowded(random)
        theirs = reference(first.pairs(), second.pairs())
        assert entropy_similarity(first, second).score == pytest.approx(theirs, abs=1e-4)


@pytest.mark.slow
def test_the_modified_cosine_is_that_of_matchms():
    from matchms import Spectrum
    from matchms.similarity import ModifiedCosineGreedy

    random = np.random.default_rng(2)
    for shift in (0, 0.01, 2, -14.01, 5.02) * 10:
        first, second = crowded(random), crowded(random)
        pair = (
            Spectrum(one.mz, one.intensity, {"precursor_mz": mz})
            for one, mz in ((first, 100 + shift), (second, 100.0))
        )
        theirs, ours = ModifiedCosineGreedy(0.02).pair(*pair), cosine(first, second, shift=shift)
        assert (ours.score, len(ours.matches)) == (pytest.approx(float(theirs["score"])), theirs["matches"])
