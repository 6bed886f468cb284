"""Works out what each file name in an SDRF stands for, and reports those that stand for nothing."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from validators.archives.names import is_incidental
from validators.deposit import Deposit
from validators.report import Findings
from validators.study.files import rules
from validators.study.files.names import (
    base_name,
    extension,
    forbidden_characters,
    normalised,
    safe_path,
)
from validators.study.files.near_misses import Guess, guess_targets
from validators.study.files.tree import Tree, parents
from validators.study.problem import Problem, listing
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Column, Sdrf
from validators.study.sources import source_files
from validators.suggest import did_you_mean

_BETWEEN_NAMES = re.compile(r"\s*[;,|\n]\s*|(?<=\.[A-Za-z]{3}) +|(?<=\.[A-Za-z]{4}) +")


class Resolution:
    def __init__(self, sdrfs: Sequence[Sdrf], deposit: Deposit) -> None:
        self.sdrfs = sdrfs
        self.deposit = deposit
        self.tree = Tree(deposit.files)
        self.candidates = {name: self.tree.resolve(name) for each in self.sdrfs for name in each.file_names}
        # A MAF that is a sheet of a workbook may go by the sheet's name.
        for table in deposit.tables:
            if table.sheet and self.candidates.get(table.sheet) == []:
                self.candidates[table.sheet] = [table.file]
        self.targets = {name: found[0] for name, found in self.candidates.items() if len(found) == 1}
        self.lists = {
            name: parts for name, found in self.candidates.items() if not found and (parts := _parts(name))
        }

    @cached_property
    def named(self) -> set[str]:
        """Every target that some cell stands for, with the files that belong to it."""
        named = {target for found in self.candidates.values() for target in found}
        named.update(
            target for parts in self.lists.values() for part in parts for target in self.tree.resolve(part)
        )
        return self._with_belongings(named)

    @cached_property
    def private_sources(self) -> set[str]:
        sources = source_files(self.deposit, self.tree) - self.named
        return {path for path in sources if self.named.isdisjoint(parents(path))}

    def _with_belongings(self, targets: set[str]) -> set[str]:
        companions = {other for target in targets for other in self.tree.companions(target)}
        return targets | companions | set(map(self.tree.unit_of, targets))

    @cached_property
    def _spare(self) -> list[str]:
        sheets = {table.file for table in self.deposit.tables if table.role != "maf"} | set(
            self.deposit.unreadable
        )
        return [
            unit
            for unit in self.tree.units
            if unit not in self.named
            and unit not in sheets
            and unit not in self.private_sources
            and self.named.isdisjoint(parents(unit))
            and not is_incidental(unit)
        ]

    @cached_property
    def guesses(self) -> dict[str, Guess]:
        missing = [name for name, found in self.candidates.items() if not found and name not in self.lists]
        return guess_targets(missing, self._spare, self.targets.values()) if missing else {}

    @cached_property
    def unnamed(self) -> list[str]:
        """What no cell names, nor seems to mean."""
        meant = self._with_belongings({guess.target for guess in self.guesses.values()})
        return [unit for unit in self._spare if unit not in meant]

    def report(self, sdrf: Sdrf, findings: Findings) -> None:
        for column in sdrf.of_kind(*h.FILES):
            problems = {name: found for name in column.values if (found := self._problem(name, column))}
            sdrf.report(column, problems, findings)

    def _problem(self, name: str, column: Column) -> Problem | None:
        found = self.candidates[name]
        if name in self.lists:
            return Problem(rules.SEVERAL_FILES, f"This cell names {len(self.lists[name])} files.")
        if not found:
            return self._missing(name)
        # Every Bruker experiment has its acqus and its fid, so the row's raw data tell which is meant.
        is_part = column.kind in (h.ACQUISITION, h.FID)
        unit = self.tree.unit_of(found[0])
        if len(found) > 1 and not (is_part and unit != found[0]):
            message = f"{len(found)} uploaded files fit this name: {listing(found, 5)}."
            return Problem(rules.FILE_AMBIGUOUS, message)
        if unit == found[0]:
            return self._characters_problem(name)
        if column.kind == h.RAW and unit in self.tree.vendor_folders:
            message = f"This is one part of the {self.tree.vendor_folders[unit]} folder {unit}."
            return Problem(rules.INSIDE_FOLDER, message, did_you_mean(f"{unit}/"), f"{unit}/")
        return None

    def _missing(self, name: str) -> Problem | None:
        guess = self.guesses.get(name)
        if self.deposit.metadata_only or (self.deposit.incomplete and not (guess and guess.certain)):
            return self._characters_problem(name)
        message = "No uploaded file has this name."
        if guess is None:
            if characters := forbidden_characters(normalised(name)):
                message += f" It also holds {characters}, which a name must not."
            return Problem(rules.FILE_MISSING, message)
        meant = guess.target if guess.target in self.tree.files else f"{guess.target}/"
        if forbidden_characters(base_name(guess.target)):
            hint = f"Did you mean {meant}? Rename that file, since its name holds forbidden characters."
            return Problem(rules.FILE_MISSING, message, hint, meant if guess.certain else None)
        return Problem(rules.FILE_MISSING, message, did_you_mean(meant), meant if guess.certain else None)

    def _characters_problem(self, name: str) -> Problem | None:
        path = name.replace("\\", "/")
        characters = forbidden_characters(path)
        if not characters:
            return None
        message, safe = f"The name holds {characters}.", safe_path(path)
        is_uploaded = bool(self.candidates[name])
        if self._safe_names[safe] > 1 or (is_uploaded and self.tree.resolve(safe)):
            return Problem(rules.NAME_CHARACTERS, message)
        hint = f"Rename it to {safe}, both in the SDRF and in the upload."
        return Problem(rules.NAME_CHARACTERS, message, hint, safe)

    @cached_property
    def _safe_names(self) -> Counter[str]:
        """Two names may differ in nothing but their forbidden characters."""
        return Counter(safe_path(name.replace("\\", "/")) for name in self.candidates)


def _parts(name: str) -> list[str]:
    parts = [part for part in _BETWEEN_NAMES.split(name) if part]
    return (
        parts if len(parts) > 1 and all(extension(normalised(part))[1:2].isalpha() for part in parts) else []
    )
