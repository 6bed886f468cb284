import gzip
import json
import subprocess
import sys
import tarfile
import zlib

import pytest
from isal import isal_zlib

from tests.support.environment import clean_environment
from tests.support.files.archives import MemoryStore, Raw, deflated, raw_zip, read, tarred
from tests.support.files.studies import zipped
from validators.limits import GIB, MIB, TIB

THREE = {"a/1": b"x" * 10, "a/2": b"y" * 10, "a/3": b"z" * 10}
PACKERS = {"x.zip": zipped, "x.tgz": lambda files: tarred(files, "gz")}


def rules_of(node):
    return [problem.rule for found in (node, *node.descendants()) for problem in found.problems]


def nested(levels):
    data = zipped({"core": b"1"})
    for level in range(1, levels):
        data = zipped({f"{level}.zip": data})
    return data


@pytest.mark.parametrize("name", PACKERS)
@pytest.mark.parametrize(
    ("limit", "enough", "rule"),
    [("members", 3, "limit.members"), ("submission_bytes", 30, "limit.submission-size")],
)
def test_a_limit_can_be_reached_but_not_passed(name, limit, enough, rule):
    data = PACKERS[name](THREE | {".DS_Store": b"junk"})
    assert rules_of(read(name, data, **{limit: enough})) == []
    assert rules_of(read(name, data, **{limit: enough - 1})) == [rule]


@pytest.mark.parametrize(
    ("limit", "rule"), [("upload_bytes", "limit.upload-size"), ("submission_bytes", "limit.submission-size")]
)
def test_a_loose_file_past_a_limit_is_not_stored(limit, rule):
    store = MemoryStore()
    assert rules_of(read("a", b"12345", store, **{limit: 4})) == [rule]
    assert not store.blobs
    assert rules_of(read("a", b"12345", **{limit: 5})) == []


def test_three_levels_are_read_and_a_fourth_is_not():
    assert rules_of(read("x.zip", nested(3))) == []
    assert rules_of(read("x.zip", nested(4))) == ["limit.archive-depth"]


def test_nested_archives_share_the_count_of_files():
    data = zipped({"1.zip": zipped(THREE), "2.tar": tarred(THREE)})
    assert rules_of(read("x.zip", data, members=8)) == []
    assert rules_of(read("x.zip", data, members=7)) == ["limit.members"]


@pytest.mark.parametrize("name", PACKERS)
def test_levels_that_are_modest_alone_cannot_multiply(name):
    inner = PACKERS[name]({"zeros": bytes(100_000)})
    limits = {"expansion_after_bytes": 200_000, "expansion_ratio": 50}
    assert rules_of(read(name, inner, **limits)) == []
    outer = zipped({f"{number}{name}": inner for number in range(5)})
    assert set(rules_of(read("outer.zip", outer, **limits))) == {"limit.expansion"}


@pytest.mark.parametrize("name", PACKERS)
def test_gzipped_members_count_as_what_they_expand_to(name):
    member = gzip.compress(b"BEGIN IONS\nEND IONS\n" + b"\n" * 150_000)
    data = PACKERS[name]({f"{number}.mgf.gz": member for number in range(9)})
    node = read(name, data, expansion_after_bytes=200_000, expansion_ratio=50)
    assert (rules_of(node), len(node.members)) == (["limit.expansion"], 1)


def test_a_tar_of_too_many_files_is_refused_before_they_are_all_read():
    node = read("x.tar", header("a") * 4000 + bytes(1024), members=3999)
    assert [(problem.rule, problem.member) for problem in node.problems] == [("limit.members", None)]


def header(name, size=0, kind=tarfile.REGTYPE):
    entry = tarfile.TarInfo(name)
    entry.size, entry.type = size, kind
    return entry.tobuf(tarfile.GNU_FORMAT)


def zeros_zip(size):
    """Deflate blocks that follow a full flush stand alone, so one can be repeated."""
    packer = zlib.compressobj(wbits=-15)
    block = packer.compress(bytes(MIB)) + packer.flush(zlib.Z_FULL_FLUSH)
    return Raw(b"zeros", packed=block * (size // MIB) + packer.flush(), method=8, size=size)


def tar_of_zeros(first_header, size=4 * GIB):
    return gzip.compress(first_header) + gzip.compress(bytes(4 * MIB)) * (size // (4 * MIB))


def huge_file(path):
    with path.open("wb") as stream:
        stream.truncate(501 * GIB)


def zip_declaring(size, packed_size):
    field = b"\x01\x00\x08\x00" + size.to_bytes(8, "little")
    return raw_zip(Raw(b"a", packed=bytes(packed_size), method=8, size=0xFFFFFFFF, extra=field))


def zip_of_a_million():
    one = raw_zip(Raw(b"a", b""))
    directory = one[31:-22] * 1_000_001
    return one[:31] + directory + one[-22:-10] + len(directory).to_bytes(4, "little") + one[-6:]


def lying(member):
    member.size = 1000
    return raw_zip(member)


def case(name, make, rule, *, slow=False, **limits):
    return pytest.param(name, make, rule, limits, id=name, marks=[pytest.mark.slow] * slow)


BOMBS = [
    case("upload.raw", None, "limit.upload-size"),
    case("size.zip", lambda: zip_declaring(2 * TIB + 1, 1000), "limit.submission-size", expansion_ratio=TIB),
    case("depth.zip", lambda: nested(40), "limit.archive-depth"),
    case("zeros.zip", lambda: raw_zip(zeros_zip(3 * GIB)), "limit.expansion"),
    case("members.zip", zip_of_a_million, "limit.members", slow=True),
    case(
        "members.tgz",
        lambda: isal_zlib.compress(header("a") * 1000, wbits=31) * 1001,
        "limit.members",
        slow=True,
    ),
    case("lying.zip", lambda: lying(zeros_zip(8 * GIB)), "archive.damaged", slow=True),
    case(
        "nested.zip",
        lambda: zipped({f"{n}.zip": raw_zip(zeros_zip(GIB)) for n in range(9)}),
        "limit.expansion",
        slow=True,
    ),
    case(
        "overlap.zip",
        lambda: raw_zip(
            Raw(b"0", packed=deflated(bytes(MIB)), method=8), *[Raw(b"1", b"", offset=0, size=MIB)] * 9000
        ),
        "archive.overlapping-members",
        slow=True,
    ),
    case("zeros.tgz", lambda: tar_of_zeros(header("a", 4 * GIB)), "limit.expansion", slow=True),
    case("padding.tgz", lambda: tar_of_zeros(header("a")), "limit.expansion", slow=True),
    case("junk.tgz", lambda: tar_of_zeros(header(".DS_Store", 4 * GIB)), "limit.expansion", slow=True),
    case(
        "pax.tgz",
        lambda: tar_of_zeros(header("a", 4 * GIB, tarfile.XHDTYPE)),
        "archive.unsupported",
        slow=True,
    ),
]

CAPPED_CHECK = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (400 << 20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
resource.setrlimit(resource.RLIMIT_FSIZE, (64 << 20,) * 2)
from validators.limits import Limits
from validators.offline import check_paths
report = check_paths([sys.argv[1]], limits=Limits(**json.loads(sys.argv[2])))
print(json.dumps(sorted({finding.rule for finding in report.findings if finding.severity == "error"})))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize(("name", "make", "rule", "limits"), BOMBS)
def test_a_bomb_is_refused_within_caps_on_memory_time_and_disk(tmp_path, name, make, rule, limits):
    path = tmp_path / name
    if make:
        path.write_bytes(make())
    else:
        huge_file(path)
    command = [sys.executable, "-c", CAPPED_CHECK, path, json.dumps(limits)]
    done = subprocess.run(command, capture_output=True, text=True, env=clean_environment(), check=False)
    path.unlink()
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout) == [rule]
