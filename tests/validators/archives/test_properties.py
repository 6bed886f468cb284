import tarfile

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.files.archives import Raw, assert_survives, raw_zip, seed_archives, tarred, unpacked
from tests.support.files.studies import zipped

seeded = settings(derandomize=True, deadline=None, max_examples=120, database=None)
SEEDS = seed_archives()
PIECES = [
    b"/",
    b"\\",
    b"..",
    b".",
    b"a",
    b"C:",
    b"\0",
    b"\xed\xa0\x80",
    b"\x95",
    b".zip",
    b"x" * 600,
    b".sdrf.txt",
]
names = st.lists(st.sampled_from(PIECES) | st.binary(max_size=3), max_size=6).map(b"".join)
edits = st.lists(
    st.tuples(st.integers(0, 5000), st.integers(0, 4), st.binary(max_size=4)), min_size=1, max_size=4
)


def test_the_seeds_are_sound():
    assert [unpacked("x.zip", seed)[1] for seed in SEEDS] == [[]] * len(SEEDS)


@seeded
@given(st.sampled_from(SEEDS), edits)
def test_no_mutation_makes_the_engine_raise(seed, changes):
    data = bytearray(seed)
    for position, length, new in changes:
        position %= len(data)
        data[position : position + length] = new
    assert_survives(bytes(data))


@seeded
@given(st.lists(names, max_size=5), st.booleans())
def test_no_name_makes_the_engine_raise(raw_names, as_zip):
    if as_zip:
        assert_survives(raw_zip(*(Raw(name, name, flags=0x800) for name in raw_names)))
    else:
        files = {name.decode(errors="surrogateescape"): name for name in raw_names}
        assert_survives(tarred(files, form=tarfile.GNU_FORMAT))


@seeded
@given(st.integers(0, 5000), st.integers(1, 255))
def test_a_changed_byte_in_a_zip_never_changes_a_file_in_silence(position, flip):
    files = {"one": b"1" * 99, "two": bytes(range(99))}
    data = bytearray(zipped(files))
    data[position % len(data)] ^= flip
    found, problems = unpacked("x.zip", bytes(data))
    assert set(found.values()) <= set(files.values())
    assert problems or len(found) == 2
