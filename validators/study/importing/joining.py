"""Joins the runs of each table with the rows of sample sheets and with the raw files, by name."""

import re
from collections.abc import Callable, Sequence

from validators.study.importing.choices import RAW, ROW, Choices, choice_name
from validators.study.importing.model import AssayTable, RunRow, SampleSheet, SheetRow
from validators.study.importing.names import Matches, match_names, run_name
from validators.study.importing.summary import MOST_NAMES, Question, Summary
from validators.study.runs import Run, sample_of
from validators.study.sdrf import headings as h
from validators.study.vocabularies import NEGATIVE, POSITIVE

NONE = "none"
_ALL, _EACH = "yes", "each"
_ASKED_TOGETHER_FROM = 3
_POLARITY_WORD = re.compile(r"(?<![a-z])(pos|neg)(?:itive|ative)?(?![a-z])", re.IGNORECASE)


def polarity_in(*texts: str) -> str:
    words = {word.lower() for text in texts for word in _POLARITY_WORD.findall(text)}
    return {"pos": POSITIVE, "neg": NEGATIVE}.get("".join(words), "")


class Joining:
    def __init__(self, raw: Sequence[Run], choices: Choices, summary: Summary) -> None:
        self.raw, self.choices, self.summary = raw, choices, summary
        self._used_raw: set[int] = set()
        self._used_rows: set[str] = set()

    def join(self, tables: list[AssayTable], sheets: Sequence[SampleSheet]) -> None:
        """A raw file that has no levels still gets its row."""
        # A sequence list names each file's sample, by which another sheet may go.
        sheets = sorted(sheets, key=lambda sheet: not sheet.is_sequence)
        for table in tables:
            for sheet in sheets:
                self._join_sheet(table, table.runs, sheet, sheets)
            self._join_raw(table)
        spare = [run for at, run in enumerate(self.raw) if at not in self._used_raw]
        if any(table.levels for table in tables):
            self.summary.leave(
                "Raw files without levels, which get a row all the same", [r.files[0].path for r in spare]
            )
        for table in tables:
            own = [run for run in spare if _table_for(run, tables) is table]
            added = [RunRow(run.name, raw=[run], has_levels=False) for run in own]
            for sheet in sheets if added else ():
                self._join_sheet(table, added, sheet, sheets)
            table.runs += added
        self._list_left_over(tables, sheets)

    def _list_left_over(self, tables: list[AssayTable], sheets: Sequence[SampleSheet]) -> None:
        for sheet in sheets:
            unused = [
                next(filter(None, row.run_names)) for row in sheet.rows if row.label not in self._used_rows
            ]
            self.summary.leave(f"Rows of {sheet.source} that fit no run", unused)
        for table in tables:
            if sheets:
                lacking = [run.name for run in table.runs if not run.sheet_rows]
                self.summary.leave(f"Runs of {table.source} without a row in a sample sheet", lacking)
            if self.raw:
                lacking = [run.name for run in table.runs if not run.raw]
                self.summary.leave(f"Runs of {table.source} without a raw file", lacking)

    def _join_sheet(
        self, table: AssayTable, runs: list[RunRow], sheet: SampleSheet, sheets: Sequence[SampleSheet]
    ) -> None:
        rows = list({(*row.run_names, *row.values.items()): row for row in reversed(sheet.rows)}.values())[
            ::-1
        ]
        fits = _fitting(table, [polarity_in(*row.run_names, row.values.get(h.POLARITY, "")) for row in rows])
        files, samples = [row.run_names for row in rows], [[row.values.get(h.SAMPLE, "")] for row in rows]
        both = [[*own, *sample] for own, sample in zip(files, samples, strict=True)]
        names = [run.name for run in runs]
        sure, unsure = match_names(names, files, fits=fits, suggest=False)
        # Several runs may be of one sample.
        for name_of in (_own_name, _stated_sample, _without_polarity):
            left = {at: name_of(run) for at, run in enumerate(runs) if at not in sure and at not in unsure}
            distinct = list(dict.fromkeys(left.values()))
            found, place_of = match_names(distinct, both, fits=fits, suggest=False), _places(distinct)
            is_own = name_of is _own_name
            for at, name in left.items():
                place = found.sure.get(place_of[name])
                # The row of another run says nothing of this one, even if it is of the same sample.
                if place is not None and (is_own or not sheet.is_sequence):
                    sure[at] = place
                elif is_own and place_of[name] in found.unsure:
                    unsure[at] = found.unsure[place_of[name]]
        similar = _suggested(names, both, Matches(sure, unsure), fits)
        labels = [f"{next(filter(None, row.run_names))} ({row.label.rpartition(', ')[2]})" for row in rows]
        what = f"row of {sheet.source}"
        answered = self._ask(ROW, f"{sheet.source}:{table.source}", what, names, labels, unsure | similar)
        for at, place in sorted((sure | answered).items()):
            self._take_row(runs[at], rows[place])
            if sheet.is_sequence:
                runs[at].values[h.INJECTION_ORDER] = runs[at].values.get(h.INJECTION_ORDER) or str(place + 1)
                if sum(other.is_sequence for other in sheets) > 1 and not runs[at].values.get(h.BATCH):
                    runs[at].values[h.BATCH] = run_name(sheet.source.rpartition("/")[2].rpartition(".")[0])

    def _take_row(self, run: RunRow, row: SheetRow) -> None:
        """What a person wrote in a sheet counts before a program's labels, and before a sequence list."""
        self._used_rows.add(row.label)
        run.sheet_rows.append(row.label)
        run.raw_names += filter(None, row.run_names)
        for heading, text in row.values.items():
            earlier = run.values.get(heading)
            if earlier and text and earlier != text:
                where = row.label.rpartition(", ")[0]
                self.summary.note(
                    f"{where} gives another {heading} than an earlier file. Its values were taken."
                )
            run.values[heading] = text or earlier or ""

    def _join_raw(self, table: AssayTable) -> None:
        runs, raw = table.runs, self.raw
        paths = [[file.path for file in run.files] for run in raw]
        aliases = [[*own, run.name] for own, run in zip(paths, raw, strict=True)]
        fits = _fitting(
            table, [run.polarity or polarity_in(*own) for own, run in zip(paths, raw, strict=True)]
        )
        sure: dict[int, int] = {}
        unsure: dict[int, list[int]] = {}
        for turn in range(max((len(run.raw_names) for run in runs), default=0) + 1):
            names = ["".join([*run.raw_names, run.name][turn : turn + 1]) for run in runs]
            found = match_names(names, aliases, fits=fits, suggest=False)
            taken = set(sure.values())
            for at, place in found.sure.items():
                if place not in taken and (at not in sure or (fits(place) and not fits(sure[at]))):
                    sure[at] = place
            unsure = found.unsure | unsure
        names = [run.name for run in runs]
        if table.polarity:
            # The table of one polarity may head its columns with the samples alone.
            taken = set(sure.values())
            samples = [[run.sample] * (fits(at) and at not in taken) for at, run in enumerate(raw)]
            left = [name * (at not in sure) for at, name in enumerate(names)]
            sure |= match_names(left, samples, suggest=False).sure
        taken = set(sure.values())
        unsure = {
            at: free
            for at, some in unsure.items()
            if at not in sure and (free := [p for p in some if p not in taken])
        }
        unsure |= _suggested(names, aliases, Matches(sure, unsure), fits)
        sure |= self._ask(RAW, table.source, "raw file", names, [own[0] for own in paths], unsure)
        for at, place in sure.items():
            runs[at].raw.append(raw[place])
        self._used_raw |= set(sure.values())

    def _ask(
        self,
        what: str,
        source: str,
        noun: str,
        names: list[str],
        labels: list[str],
        unsure: dict[int, list[int]],
    ) -> dict[int, int]:
        """Returns the matches that the user has confirmed. A raw file that is in question gets no row yet."""
        confirmed: dict[int, int] = {}
        pairs = {at: found[0] for at, found in unsure.items() if len(found) == 1}
        if len(set(pairs.values())) == len(pairs) >= _ASKED_TOGETHER_FROM:
            options = {_ALL: "Yes, all of them", _EACH: "Let me decide for each", NONE: "None of them"}
            answer = self.choices.get(what, source, options)
            text = f"{len(pairs):,} runs each have one {noun} with a similar name. Do they belong together?"
            details = [f"{names[at]} → {labels[place]}" for at, place in pairs.items()][:MOST_NAMES]
            self.summary.ask(Question(choice_name(what, source), text, options, answer, details))
            if answer != _EACH:
                confirmed = pairs if answer == _ALL else {}
                self._hold(what, list(pairs.values()) if answer is None else [])
                unsure = {at: found for at, found in unsure.items() if at not in pairs}
        for at, found in unsure.items():
            offered = {labels[place]: place for place in found}
            options = {label: label for label in offered} | {NONE: "None of these"}
            answer = self.choices.get(what, source, options, names[at])
            if answer in offered and what == RAW and offered[answer] in confirmed.values():
                self.summary.note(f"{answer} was chosen for two runs. Choose another for {names[at]}.")
                answer = None
            text = f"Which {noun} is that of the run {names[at]}?"
            self.summary.ask(Question(choice_name(what, source, names[at]), text, options, answer))
            if answer in offered:
                confirmed[at] = offered[answer]
            self._hold(what, found if answer is None else [])
        return confirmed

    def _hold(self, what: str, places: list[int]) -> None:
        if what == RAW:
            self._used_raw.update(places)


def _own_name(run: RunRow) -> str:
    return run.name


def _stated_sample(run: RunRow) -> str:
    return run.values.get(h.SAMPLE, "")


def _without_polarity(run: RunRow) -> str:
    return sample_of(run_name(run.name))


def _places(names: list[str]) -> dict[str, int]:
    return {name: at for at, name in enumerate(names)}


def _fitting(table: AssayTable, polarities: list[str]) -> Callable[[int], bool]:
    contrary = {POSITIVE: NEGATIVE, NEGATIVE: POSITIVE}.get(table.polarity)
    return lambda place: polarities[place] != contrary


def _suggested(
    names: list[str], others: Sequence[Sequence[str]], found: Matches, fits: Callable[[int], bool]
) -> dict[int, list[int]]:
    """Candidates for the names that have none yet, among the others that are still free."""
    taken = set(found.sure.values())
    left = [name * (at not in found.sure and at not in found.unsure) for at, name in enumerate(names)]
    free = [aliases if place not in taken and fits(place) else () for place, aliases in enumerate(others)]
    similar = match_names(left, free)
    return {at: [place] for at, place in similar.sure.items()} | similar.unsure


def _table_for(run: Run, tables: list[AssayTable]) -> AssayTable:
    """The table whose raw files are most like this one."""
    path = run.files[0].path
    polarity, folder = run.polarity or polarity_in(path), path.rstrip("/").rpartition("/")[0]

    def likeness(table: AssayTable) -> tuple[bool, bool]:
        paths = (raw.files[0].path for row in table.runs for raw in row.raw)
        return bool(polarity) and table.polarity == polarity, any(p.startswith(f"{folder}/") for p in paths)

    return max(tables, key=likeness) if len(tables) > 1 else tables[0]
