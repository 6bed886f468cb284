"""Builds archives, sound and unsound, and reads them into a store in memory."""

import bz2
import hashlib
import io
import lzma
import struct
import tarfile
import zlib
from dataclasses import dataclass, replace

from validators import engine
from validators.intake.assemble import assemble
from validators.intake.model import Upload
from validators.intake.read import read_upload
from validators.kinds import kind_named
from validators.limits import DEFAULT_LIMITS
from validators.report import Findings


class MemoryStore:
    def __init__(self):
        self.blobs = {}
        self.indexes = {}
        self.unfinished = set()

    def create(self, name, size):
        return MemoryWriter(self)

    def open(self, sha256):
        return io.BytesIO(self.blobs[sha256])

    def save_index(self, sha256, index):
        self.indexes[sha256] = index

    def load_index(self, sha256):
        return self.indexes.get(sha256)


class MemoryWriter:
    def __init__(self, store):
        self.store = store
        self.data = bytearray()
        store.unfinished.add(self)

    def write(self, data):
        self.data += data

    def commit(self, sha256):
        assert hashlib.sha256(self.data).hexdigest() == sha256
        self.store.blobs[sha256] = bytes(self.data)
        self.store.unfinished.remove(self)

    def abort(self):
        self.store.unfinished.remove(self)


@dataclass
class Raw:
    """A zip member whose every field can be set, since `zipfile` writes only what is right."""

    name: bytes
    data: bytes = b"data"
    packed: bytes | None = None
    method: int = 0
    flags: int = 0
    mode: int = 0o100644
    extra: bytes = b""
    size: int | None = None
    crc: int | None = None
    offset: int | None = None


def raw_zip(*members):
    body, directory = bytearray(), bytearray()
    for member in members:
        packed = member.data if member.packed is None else member.packed
        crc = zlib.crc32(member.data) if member.crc is None else member.crc
        size = len(member.data) if member.size is None else member.size
        shared = struct.pack("<HHHIIII", 20, member.flags, member.method, 0x210000, crc, len(packed), size)
        shared += struct.pack("<HH", len(member.name), len(member.extra))
        offset = len(body) if member.offset is None else member.offset
        directory += (
            b"PK\x01\x02\x14\x03" + shared + struct.pack("<HHHII", 0, 0, 0, member.mode << 16, offset)
        )
        directory += member.name + member.extra
        body += b"PK\x03\x04" + shared + member.name + member.extra + packed
    count = min(len(members), 0xFFFF)
    end = struct.pack("<4sHHHHIIH", b"PK\x05\x06", 0, 0, count, count, len(directory), len(body), 0)
    return bytes(body + directory + end)


def deflated(data):
    return zlib.compress(data, wbits=-15)


def tarred(files, compression="", *, form=tarfile.PAX_FORMAT, encoding="utf-8"):
    """`files` gives each name its bytes, or the attributes of an entry without any."""
    output = io.BytesIO()
    with tarfile.open(fileobj=output, mode=f"w:{compression}", format=form, encoding=encoding) as archive:
        for name, content in files.items():
            header = tarfile.TarInfo(name)
            if isinstance(content, dict):
                for attribute, value in content.items():
                    setattr(header, attribute, value)
                archive.addfile(header)
            else:
                header.size = len(content)
                archive.addfile(header, io.BytesIO(content))
    return output.getvalue()


def read(name, data, store=None, **limits):
    store = store or MemoryStore()
    node = read_upload(name, io.BytesIO(data), store, limits=replace(DEFAULT_LIMITS, **limits))
    assert not store.unfinished
    return node


def unpacked(name, data, **limits):
    """The bytes of each member by path, and the rule and member of each problem."""
    store = MemoryStore()
    node = read(name, data, store, **limits)
    assert store.blobs[node.facts.sha256] == data
    files = {member.path: store.blobs[member.facts.sha256] for member in node.members}
    return files, [(problem.rule, problem.member) for problem in node.problems]


def assembled(*uploads, kind="study", removed=(), waivers=(), read_limits=None, **options):
    """The deposit and findings of pairs of name and bytes, oldest first. Their keys count from '0'."""
    store = MemoryStore()
    findings = Findings(waivers)
    nodes = [read(name, data, store, **read_limits or {}) for name, data in uploads]
    listed = [Upload(str(number), node, frozenset(removed)) for number, node in enumerate(nodes)]
    return assemble(listed, kind_named(kind), store, findings, **options), findings


def seed_archives():
    """Small archives with every feature, for mutation."""
    files = {"a/é.txt": b"one\n" * 20, "b" * 120: b"two", "in.zip": raw_zip(Raw(b"c"))}
    zip64 = Raw(b"wide", size=0xFFFFFFFF, extra=b"\x01\x00\x08\x00" + (4).to_bytes(8, "little"))
    methods = [Raw(b"%d" % method, packed=deflated(b"data"), method=method) for method in (8, 9)]
    methods += [Raw(b"bz", packed=bz2.compress(b"data"), method=12)]
    methods += [
        Raw(
            b"lz",
            packed=b"\x09\x14\x05\x00\x5d\x00\x00\x01\x00"
            + lzma.compress(b"data", lzma.FORMAT_ALONE, preset=0)[13:],
            method=14,
            flags=2,
        )
    ]
    return [
        raw_zip(*(Raw(name.encode(), data) for name, data in files.items()), zip64),
        raw_zip(*methods),
        tarred(files).rstrip(b"\0") + bytes(1024),
        tarred(files, form=tarfile.GNU_FORMAT).rstrip(b"\0") + bytes(1024),
        *(tarred(files, compression) for compression in ("gz", "bz2", "xz")),
    ]


def assert_survives(data):
    """Whatever the bytes, there is a report that blames no crash, and paths fit for a database."""
    deposit, findings = assembled(("x.zip", data), read_limits={"expansion_after_bytes": 1 << 20})
    report = engine.check(deposit, kind_named("study"), findings)
    assert not [finding for finding in report.findings if finding.rule.startswith("engine.")]
    texts = [text for finding in report.findings for text in (finding.file, finding.value, finding.message)]
    assert b"\0" not in "".join([*deposit.files, *filter(None, texts)]).encode()
    for path in deposit.files:
        assert len(path.encode()) <= 1024
        assert not {"", ".", ".."} & set(path.split("/"))
    return deposit, report
