import os
import threading

import pytest

from tests.support.servers.processes import wait_until
from validators import ahead
from validators.ahead import Ahead
from validators.chemistry.structures import StructureError, from_smiles, reading_ahead

NUMBERS = [str(number) for number in range(300)]


def number_and_worker(text):
    return int(text), os.getpid()


def die_in_a_helper(text):
    if int(text.split()[0]) != os.getpid():
        os._exit(1)
    return text


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    monkeypatch.setattr(ahead, "cores", lambda: 2)
    monkeypatch.setattr(ahead, "PATIENCE", 1)
    monkeypatch.setattr(ahead, "WORTH_HELP", 2)


def let_helpers_finish():
    wait_until(lambda: not [thread for thread in threading.enumerate() if thread.name == "ahead"])


def test_what_a_helper_has_done_is_not_done_again_and_its_failures_are_the_callers():
    with Ahead(number_and_worker, [*NUMBERS, "seven"]) as work:
        assert work.answer("0") == (0, os.getpid())
        let_helpers_finish()
        numbers, workers = zip(*map(work.answer, NUMBERS[1:]), strict=True)
        with pytest.raises(ValueError, match="seven"):
            work.answer("seven")
        assert work.answer("1000") == (1000, os.getpid())
    assert numbers == tuple(range(1, 300))
    assert os.getpid() not in workers


def test_the_caller_does_the_work_of_a_helper_that_dies():
    texts = [f"{os.getpid()} {number}" for number in NUMBERS]
    with Ahead(die_in_a_helper, texts) as work:
        work.answer(texts[0])
        let_helpers_finish()
        assert list(map(work.answer, texts)) == texts


def test_structures_from_a_helper_are_those_of_this_process():
    smiles = ["CCO", "[Na+].CC(=O)[O-]", "*CC", "[13CH4]", "N[C@@H](C)C(=O)O"]
    expected = list(map(from_smiles, smiles))
    from_smiles.cache_clear()
    with reading_ahead([*smiles, "C1CC", ""]):
        from_smiles(smiles[0])
        let_helpers_finish()
        assert list(map(from_smiles, smiles)) == expected
        with pytest.raises(StructureError, match="leaves a ring open"):
            from_smiles("C1CC")
