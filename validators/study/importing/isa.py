"""Reads an ISA-Tab study. Its tables are so like ours that their columns are carried over one by one."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from validators.importable import UnreadableInput
from validators.study.builder import IDF_PATH, Rows, idf_from, lined_up
from validators.study.files.names import base_name, normalised
from validators.study.files.tree import Tree
from validators.study.idf import fields as f
from validators.study.importing.choices import TYPE, Choices
from validators.study.importing.isa_investigation import Fields, Investigation
from validators.study.importing.isa_tables import named, read_columns, sdrf_of
from validators.study.importing.model import Sheet
from validators.study.importing.names import match_names
from validators.study.importing.protocol_types import technique_in
from validators.study.importing.source_table import cell
from validators.study.importing.summary import AssayTableSummary, Match, Summary
from validators.study.importing.writing import sheet_names, sheet_of
from validators.study.maf.columns import maf_header_row
from validators.study.maf.layout import holds_levels
from validators.study.maf.sheet import data_rows
from validators.study.roles import IDF, MAF, SDRF
from validators.study.run_roles import role_of
from validators.study.sdrf import headings as h
from validators.study.submission_types import SUBMISSION_TYPES
from validators.study.terms import key
from validators.tables.headed import cleaned
from validators.tables.table import Table
from validators.tables.tsv import dump_row

_TELLING_STEPS = (
    "NMR spectroscopy",
    "Flow injection analysis",
    "Direct infusion",
    "Capillary Electrophoresis",
)


class IsaStudy:
    def __init__(
        self, path: str, tree: Tree, read: Callable[[str], Table], choices: Choices, summary: Summary
    ) -> None:
        self._path, self._tree, self._read, self._choices, self._summary = path, tree, read, choices, summary
        self._investigation = Investigation(read(path))
        self._mafs: dict[str, str] = {}
        self._maf_sources: dict[str, str | None] = {}
        self._absent: dict[str, None] = {}
        self.files = [path]
        """All that it is read from."""

    def sheets(self) -> list[Sheet]:
        about, summary = self._investigation, self._summary
        listed = {at: name for at, name in enumerate(about.cells("Study Assay File Name")) if name}
        if not listed:
            raise UnreadableInput("Study Assay File Name names no table of assays.", self._path)
        samples = read_columns(self._table(cell(about.cells("Study File Name"), 0), "Study File Name"))
        names = sheet_names([name.removeprefix("a_") for name in listed.values()])
        sdrfs, types = {}, []
        for (at, file), name in zip(listed.items(), names, strict=True):
            table = self._table(file, "Study Assay File Name")
            rows = sdrf_of(samples, read_columns(table), table.file, partial(self._path_of, name), summary)
            sdrfs[f"{name}.sdrf.txt"] = rows
            types.append(self._choices.get(TYPE, table.file, SUBMISSION_TYPES) or self._type(at, file, rows))
            summary.assay_tables.append(_summarised(table.file, types[-1], rows, self._tree))
        mafs = [self._maf(source, path, sdrfs) for source, path in self._mafs.items()]
        for rows, summarised in zip(sdrfs.values(), summary.assay_tables, strict=True):
            summarised.features = sum(maf.row_count - 1 for maf in mafs if maf.path in _cells(rows, h.MAF))
        measured = {name for rows in sdrfs.values() for name in _cells(rows, h.SAMPLE)}
        column = named(samples, h.SAMPLE)
        summary.leave(
            "Samples that no assay measures",
            [n for n in (column.cells if column else ()) if n not in measured],
        )
        summary.leave("Files that the tables name, but that are not here", list(self._absent))
        idf = idf_from(self._fields(sdrfs, types))
        summary.leave(f"Lines of {self._path} that have no place in the IDF", about.unread)
        if about.studies > 1:
            summary.note(f"{self._path} holds {about.studies} studies. Only the first was imported.")
        return [
            sheet_of(IDF_PATH, IDF, idf),
            *(sheet_of(path, SDRF, rows) for path, rows in sdrfs.items()),
            *mafs,
        ]

    def _beside(self, name: str) -> str | None:
        folder = self._path.removesuffix(base_name(self._path))
        wanted = (folder + normalised(name)).casefold()
        found = [path for path in self._tree.files if path.casefold() == wanted] or self._tree.resolve(name)
        return found[0] if len(found) == 1 and found[0] in self._tree.files else None

    def _table(self, name: str, line: str) -> Table:
        path = self._beside(name) if name else None
        if path is None:
            raise UnreadableInput(f"{line} names “{name}”, and no such file is here. Add it.", self._path)
        self.files.append(path)
        return self._read(path)

    def _path_of(self, sdrf_name: str, kind: str, name: str) -> str:
        if kind != h.MAF:
            found = self._tree.resolve(name) or self._tree.resolve(base_name(normalised(name)))
            if len(found) == 1:
                return found[0] + "/" * (found[0] in self._tree.folders)
            self._absent[name] = None
            return normalised(name).removeprefix("FILES/") + "/" * name.endswith("/")
        if name not in self._maf_sources:
            self._maf_sources[name] = self._beside(name)
        source = self._maf_sources[name]
        if source is None:
            self._absent[name] = None
            return ""
        number = sum(path.startswith(f"{sdrf_name}.") for path in self._mafs.values()) + 1
        return self._mafs.setdefault(source, f"{sdrf_name}{f'.{number}' * (number > 1)}.maf.txt")

    def _type(self, at: int, file: str, rows: Rows) -> str:
        steps = {key(text) for text in _cells(rows, h.PROTOCOL)}
        lines = ("Technology Platform", "Technology Type", "Measurement Type")
        platform, technology, _ = (
            cell(self._investigation.cells(f"Study Assay {line}"), at) for line in lines
        )
        telling = [step for step in _TELLING_STEPS if key(step) in steps]
        parameters = (f"Parameter Value[{name}]" for name in ("Column model", "Chromatography instrument"))
        stated = [platform] * (platform in SUBMISSION_TYPES)
        instruments = [text for heading in parameters for text in _cells(rows, heading)[:1]]
        return technique_in([*stated, *telling, technology, platform, file, *instruments]) or "LC-MS"

    def _maf(self, source: str, path: str, sdrfs: dict[str, Rows]) -> Sheet:
        self.files.append(source)
        table = self._read(source)
        header = maf_header_row(table)
        if header is None:
            raise UnreadableInput("No row has the headings of a MAF.", source)
        lines = table.lines
        numbers, headings = data_rows(lines, header), cleaned(lines[header - 1])
        # Nothing tells which of two columns of one name is that sample's, so the report must ask.
        seen: Counter[str] = Counter()
        for at, text in enumerate(headings):
            seen[text] += 1
            headings[at] = f"{text} ({seen[text]})" if seen[text] > 1 and holds_levels(text) else text
        rows = next(rows for rows in sdrfs.values() if path in _cells(rows, h.MAF))
        known = {*_cells(rows, h.ASSAY), *_cells(rows, h.SAMPLE)}
        # Some head the levels with the raw files, or in another letter case.
        odd = [text * (holds_levels(text) and text not in known) for text in headings]
        kinds = (h.ASSAY, h.SAMPLE, h.RAW, h.FID, h.PROCESSED)
        aliases = [
            [text for heading, text in zip(rows[0], row, strict=True) if heading in kinds] for row in rows[1:]
        ]
        assays, taken = _cells(rows, h.ASSAY), set(headings)
        for at, place in match_names(odd, aliases, suggest=False).sure.items():
            if taken.isdisjoint([*aliases[place][:1], assays[place]]):
                headings[at], odd[at] = assays[place], ""
        self._summary.leave(f"Columns of {source} that are of no sample or assay", list(filter(None, odd)))

        def written() -> Iterator[bytes]:
            yield dump_row(headings)
            yield from lines.text(number - 1 for number in numbers)

        return Sheet(path, MAF, written, len(numbers) + 1)

    def _fields(self, sdrfs: dict[str, Rows], types: list[str]) -> Fields:
        fields = self._investigation.fields(
            {key(n) for rows in sdrfs.values() for n in _cells(rows, h.PROTOCOL)}
        )
        kinds = [SUBMISSION_TYPES[name] for name in types]
        present = set(map(key, fields[f.PROTOCOL_TYPE]))
        for step in (step for kind in kinds for step in kind.steps):
            if key(step.protocol) not in present:
                present.add(key(step.protocol))
                added = (step.protocol, step.protocol, "", ";".join(step.parameters), "", "")
                for field, text in zip(f.PROTOCOL, added, strict=True):
                    fields[field].append(text)
        headings = (h.parse_heading(text) for rows in sdrfs.values() for text in rows[0])
        factors = list({key(name): name for kind, name in headings if kind == h.FACTOR}.values())
        self._investigation.cells("Study Factor Name")
        implied = (term for kind in kinds for term in kind.experiment_types)
        return fields | {
            f.FACTOR_NAME: factors,
            f.FACTOR_TYPE: factors,
            f.EXPERIMENT_TYPE: list(dict.fromkeys([*fields.get(f.EXPERIMENT_TYPE, ()), *implied])),
            f.SDRF_FILE: list(sdrfs),
            f.SUBMISSION_TYPE: lined_up(types),
        }


def _cells(rows: Rows, heading: str) -> list[str]:
    places = [at for at, text in enumerate(rows[0]) if text == heading]
    return [row[at] for at in places for row in rows[1:]]


def _summarised(source: str, submission_type: str, rows: Rows, tree: Tree) -> AssayTableSummary:
    matches = []
    for row in rows[1:]:
        cells = dict(zip(rows[0], row, strict=True))
        raw = [text for heading, text in zip(rows[0], row, strict=True) if text and heading in (h.RAW, h.FID)]
        role = role_of(cells.get(h.SAMPLE_TYPE, ""))
        matches.append(Match(cells[h.ASSAY], cells[h.SAMPLE], role, [], list(filter(tree.resolve, raw))))
    return AssayTableSummary(source, submission_type, len(matches), 0, matches=matches)
