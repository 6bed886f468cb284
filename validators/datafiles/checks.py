"""Judges the data files of any kind of submission, from their facts alone."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from validators.archives.names import is_incidental
from validators.datafiles import rules
from validators.datafiles.facts import Facts
from validators.datafiles.stream.local_paths import home_of
from validators.datafiles.vendors import folder_of, gaps, short_parts, vendor_folders
from validators.deposit import Deposit, Entry
from validators.report import Findings, Place

# What a file may hold, by the end of its name. Other makers use `.raw` too, for formats of their own.
_EXPECTED = {
    "mzml": ("mzML",),
    "imzml": ("imzML",),
    "mzxml": ("mzXML",),
    "nmrml": ("nmrML",),
    "mgf": ("mgf",),
    "cdf": ("cdf", "hdf5"),
    "raw": ("thermo-raw", "binary", "text", "hdf5"),
    "wiff": ("wiff", "binary"),
}
_OTHER_DATA = frozenset(
    {"ibd", "scan", "wiff2", "lcd", "qgd", "abf", "peg", "jdf", "jdx", "dx", "msp", "mz5", "mzmlb", "mzdata"}
)
_NEVER_WEB_PAGES = _OTHER_DATA | {*_EXPECTED, "aspx", "zip", "tar", "tgz", "gz", "7z", "xlsx", "pdf"}
_DATA_FORMATS = frozenset({"mzML", "imzML", "mzXML", "nmrML", "mgf", "cdf", "thermo-raw", "wiff"})
_DESCRIPTIONS = {
    "mgf": "an MGF peak list",
    "cdf": "an ANDI netCDF file",
    "thermo-raw": "a Thermo RAW file",
    "wiff": "a Sciex wiff file",
    "workbook": "a spreadsheet",
    "document": "an office document",
    "pdf": "a PDF document",
    "hdf5": "an HDF5 file",
    "empty": "empty",
    "html": "a web page",
    "text": "plain text",
    "xml": "XML of another kind",
    "binary": "binary data of an unknown kind",
    **{name: f"an {name} file" for name in ("mzML", "imzML", "mzXML", "nmrML")},
}


class _File(NamedTuple):
    path: str
    """Through its archive, if it is in one."""
    entry: Entry
    run: str | None
    """The vendor folder that it is a part of."""


def check_data_files(deposit: Deposit, findings: Findings, private: Collection[str] = ()) -> None:
    """Sheets and the `private` files are not published as they are, and so are passed over."""
    sheets = {table.file for table in deposit.tables} | deposit.unreadable.keys() | set(private)
    tree = {path: entry for path, entry in deposit.files.items() if path not in sheets}
    files: list[_File] = []
    for prefix, members in _trees("", tree):
        visible = {path: entry for path, entry in members.items() if not is_incidental(path)}
        runs = vendor_folders(visible)
        faulty = set()
        for path, entry in visible.items():
            run = folder_of(path, runs)
            if run == "" and _is_data(entry):
                run = None
            file = _File(prefix + path, entry, None if run is None else (prefix + run).rstrip("/"))
            if _check_content(file, findings):
                files.append(file)
            else:
                faulty.add(path)
        _check_imaging(prefix, visible, faulty, findings)
        _check_lengths(prefix, visible, faulty, findings)
        if not deposit.incomplete and not (deposit.metadata_only and not prefix):
            _check_parts(prefix, visible, faulty, findings)
        # These never make an error, but they are published like the rest.
        files += (_File(prefix + path, entry, None) for path, entry in members.items() if path not in visible)
    _check_same_bytes(files, findings)
    _check_local_paths(files, findings)
    for file in files:
        check_addresses(file.path, file.entry.facts, findings)


def _trees(prefix: str, files: Mapping[str, Entry]) -> Iterator[tuple[str, Mapping[str, Entry]]]:
    """The deposit's own tree, and that of each archive which is kept whole."""
    yield prefix, files
    for path, entry in files.items():
        if entry.members and not is_incidental(path):
            yield from _trees(f"{prefix}{path}/", {member.path: member for member in entry.members})


def _extension(entry: Entry) -> str:
    name = entry.name.lower()
    stem, _, extension = name.removesuffix(".gz").rpartition(".")
    if name.endswith(".gz") and extension not in _EXPECTED:
        return "gz"
    return extension if stem else ""


def _is_data(entry: Entry) -> bool:
    extension = _extension(entry)
    return entry.facts.format in _DATA_FORMATS or extension in _EXPECTED or extension in _OTHER_DATA


def _describe(format: str) -> str:
    return _DESCRIPTIONS.get(format, f"a compressed archive ({format})")


def require_content(entry: Entry, findings: Findings) -> None:
    """For a file that a submission cannot do without, whatever its name."""
    at = Place(entry.path)
    if entry.facts.sha256 and not entry.facts.size and not findings.is_explained(at):
        findings.add(rules.EMPTY, f"{entry.name} has 0 bytes.", at, value=entry.path)
        findings.explain(at)


def _check_content(file: _File, findings: Findings) -> bool:
    """Report the one thing that is most wrong with a file. True if there is no error."""
    facts, name, extension = file.entry.facts, file.entry.name, _extension(file.entry)
    hint = None
    if not facts.sha256 or findings.is_explained(Place(file.path)):
        # It was refused unread, or lacks what its kind needs. Either is already reported.
        return False
    if not facts.size:
        if file.run is not None:
            return True
        if not _is_data(file.entry):
            findings.add(rules.EMPTY_EXTRA, f"{name} has 0 bytes.", Place(file.path), value=file.path)
            return True
        rule, message = rules.EMPTY, f"{name} has 0 bytes."
    elif facts.format == "html" and extension in _NEVER_WEB_PAGES:
        rule, message = rules.WEB_PAGE, f"{name} is a web page, not the file that was to be downloaded."
    elif file.run is None and (misnaming := _misnaming(file.entry)):
        rule, (message, hint) = rules.WRONG_CONTENT, misnaming
    elif facts.damage:
        rule, message = rules.DAMAGED, f"{name} cannot be read whole. {facts.damage}"
    else:
        if facts.format in ("mzML", "mzXML", "imzML", "cdf") and not _has_measurements(facts):
            findings.add(rules.NO_SPECTRA, f"{name} holds no measurement.", Place(file.path), value=file.path)
        elif fault := facts.details.get("undecodable"):
            findings.add(rules.UNDECODABLE, f"In {name}, {fault}.", Place(file.path), value=file.path)
        return True
    findings.add(rule, message, Place(file.path), value=file.path, hint=hint)
    return False


def _misnaming(entry: Entry) -> tuple[str, str | None] | None:
    """How the content contradicts the name, and the suggested fix if renaming is one."""
    facts, expected = entry.facts, _EXPECTED.get(_extension(entry))
    if not expected or (facts.format == "gzip" and facts.damage):
        return None
    content = facts.details.get("holds", facts.format)
    gzipped = "compression" in facts.details
    if content not in expected:
        problem = f"is named as {_describe(expected[0])}, but it is {_describe(content)}"
    elif gzipped != entry.name.lower().endswith(".gz"):
        problem = "is compressed with gzip, which its name does not say" if gzipped else "is not compressed"
    else:
        return None
    extension = content.removeprefix("thermo-") + ".gz" * gzipped
    hint = f"Change its extension to .{extension}, here and wherever the sheets name it."
    return f"{entry.name} {problem}.", hint if content in _DATA_FORMATS else None


def _has_measurements(facts: Facts) -> bool:
    return bool(facts.spectra or facts.chromatograms or facts.details.get("other_spectra"))


def _check_parts(prefix: str, files: Mapping[str, Entry], faulty: set[str], findings: Findings) -> None:
    for gap in gaps(files):
        if gap.path in faulty:
            continue
        path = (prefix + gap.path).rstrip("/")
        missing = ", ".join(gap.missing)
        if gap.path in files:
            message = f"The {gap.vendor} file {files[gap.path].name} has no {missing} beside it."
        else:
            message = (
                f"In the {gap.vendor} run {path or 'in the top folder'}, this is missing or empty: {missing}."
            )
        rule = rules.PART_MISSING if gap.certain else rules.COMPANION_MISSING
        findings.add(rule, message, Place(path or None), value=path)


def _check_imaging(prefix: str, files: Mapping[str, Entry], faulty: set[str], findings: Findings) -> None:
    sound = {path.lower(): entry for path, entry in files.items() if path not in faulty}
    for path, entry in sound.items():
        ibd = sound.get(path.removesuffix(".imzml") + ".ibd") if entry.facts.format == "imzML" else None
        if ibd is None:
            continue
        stated, facts = entry.facts.details, ibd.facts
        if (
            "uuid" in stated
            and "head" in facts.details
            and not _same_uuid(stated["uuid"], facts.details["head"])
        ):
            rule, problem = rules.PART_MISMATCH, f"does not begin with the identifier that {entry.name} names"
        elif facts.size < stated.get("ibd_bytes", 0):
            rule = rules.DAMAGED
            problem = f"is cut short: it has {facts.size:,} of the {stated['ibd_bytes']:,} bytes it needs"
        elif (
            stated.get("ibd_md5", facts.md5) != facts.md5
            or stated.get("ibd_sha256", facts.sha256) != facts.sha256
        ):
            rule, problem = rules.PART_MISMATCH, f"does not have the checksum that {entry.name} gives"
        else:
            continue
        findings.add(rule, f"{ibd.name} {problem}.", Place(prefix + ibd.path), value=prefix + ibd.path)


def _check_lengths(prefix: str, files: Mapping[str, Entry], faulty: set[str], findings: Findings) -> None:
    for part, needed, source in short_parts(files):
        if part.path not in faulty:
            sizes = f"{part.facts.size:,} of the {needed:,} bytes"
            message = f"{part.name} is cut short: it has {sizes} that {source.name} declares."
            findings.add(rules.DAMAGED, message, Place(prefix + part.path), value=prefix + part.path)


def _same_uuid(stated: str, head: str) -> bool:
    # Windows programs store the first three fields of a UUID with their bytes reversed.
    raw = bytes.fromhex(head)
    return stated in (head, (raw[3::-1] + raw[5:3:-1] + raw[7:5:-1] + raw[8:]).hex())


def _check_same_bytes(files: list[_File], findings: Findings) -> None:
    first: dict[str, str] = {}
    copied_archives: dict[str, None] = {}
    for path, entry, run in sorted(files, key=lambda file: file.path):
        if run is not None or is_incidental(path) or not entry.facts.size:
            continue
        if not (entry.members or _is_data(entry)) or folder_of(path, copied_archives) is not None:
            continue
        original = first.setdefault(entry.facts.sha256, path)
        if original != path:
            copied_archives[path] = None
            findings.add(
                rules.SAME_BYTES, f"{path} has the same bytes as {original}.", Place(path), value=path
            )


def check_addresses(path: str, facts: Facts, findings: Findings) -> None:
    if found := facts.details.get("addresses"):
        message = f"Publishing {path} would make this public: {', '.join(found)}."
        findings.add(rules.EMAIL_ADDRESS, message, Place(path), value=path)


def _check_local_paths(files: list[_File], findings: Findings) -> None:
    """One finding for each file or vendor folder."""
    by_place: dict[str, dict[str, str]] = {}
    for file in files:
        for local_path in file.entry.facts.local_paths:
            by_place.setdefault(file.run or file.path, {}).setdefault(home_of(local_path), local_path)
    for place, homes in by_place.items():
        quoted = ", ".join(f"“{path}”" for path in list(homes.values())[:5])
        more = f", and local paths of {len(homes) - 5} more users" if len(homes) > 5 else ""
        message = f"Publishing {place.rpartition('/')[2]} would make this public: {quoted}{more}."
        findings.add(rules.LOCAL_PATH, message, Place(place), value=next(iter(homes)))
