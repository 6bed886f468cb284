"""Holds an SDRF's cells against what its raw files state, and proposes that for the empty ones."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from validators.datafiles import parameters as p
from validators.datafiles.makers import lines_named, makers_named, makers_of
from validators.report import Findings
from validators.study.files import rules
from validators.study.files.resolution import Resolution
from validators.study.files.stated import (
    PARAMETERS,
    Parameter,
    stated_parameters,
    telling_files,
)
from validators.study.problem import Problem
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Column, Sdrf
from validators.study.terms import key
from validators.tables.values import parse_number

# Bruker's names, such as noesygppr1d. Anything else may be a description in words.
_PULSE_PROGRAM = re.compile(r"(?:zg|noesy|cpmg|jres|hsqc|ledbp|dipsi|mlev|cosy)[a-z0-9.]+")


class _Stated(NamedTuple):
    file: str
    instrument: str
    makers: set[str]
    acquired: str
    parameters: dict[str, str]


def check_against_files(sdrf: Sdrf, resolution: Resolution, findings: Findings) -> None:
    raw = [column for column in sdrf.of_kind(h.RAW, h.FID, h.ACQUISITION) if column.values]
    headings = (h.INSTRUMENT, h.ACQUIRED, *(one.heading for one in PARAMETERS.values()))
    columns = {heading: column for heading in headings if (column := sdrf.column(heading))}
    for position, row in enumerate(sdrf.row_numbers):
        targets = [found for column in raw if (found := resolution.targets.get(column.cells[position]))]
        if targets:
            for column, problem in _problems(sdrf, columns, position, _stated(targets, resolution)):
                problem.report(findings, sdrf.place(column, row), column.cells[position])


def _stated(targets: list[str], resolution: Resolution) -> _Stated:
    tree = resolution.tree
    files = [entry for unit in dict.fromkeys(map(tree.unit_of, targets)) for entry in tree.contents(unit)]
    facts = [entry.facts for entry in telling_files(files)]
    return _Stated(
        targets[0],
        next((found.instrument for found in facts if found.instrument), ""),
        makers_of(files),
        min((found.acquired for found in facts if found.acquired), default=""),
        stated_parameters(files),
    )


def _problems(
    sdrf: Sdrf, columns: dict[str, Column], position: int, stated: _Stated
) -> Iterator[tuple[Column, Problem]]:
    def proposal(text: str) -> Problem:
        return Problem(rules.VALUE_IN_FILE, f"{stated.file} says {text}.", fix=text)

    for heading, text in ((h.INSTRUMENT, stated.instrument), (h.ACQUIRED, stated.acquired)):
        if text and heading in columns and not columns[heading].cells[position]:
            yield columns[heading], proposal(text)
    if (column := columns.get(h.INSTRUMENT)) and (problem := _instrument(column.cells[position], stated)):
        yield column, problem
    for name, text in stated.parameters.items():
        parameter = PARAMETERS[name]
        if not (column := columns.get(parameter.heading)):
            continue
        cell, units = column.cells[position], sdrf.unit_of(column)
        unit = parameter.unit_named(unit_text := units.cells[position] if units else "")
        if unit_text and unit is None:
            continue
        right = f"{(float(text) - unit.shift) / unit.scale:.5g}" if unit else text
        if not cell:
            yield column, proposal(right)
            if units and parameter.units and not unit_text:
                yield units, proposal(parameter.units[0].spellings[0])
        elif _differs(name, parameter, cell, unit_text, text):
            shown = f"{right} {unit_text or ''.join(one.spellings[0] for one in parameter.units[:1])}".strip()
            message = f"This row says {f'{cell} {unit_text}'.strip()}, but {stated.file} says {shown}."
            yield column, Problem(rules.PARAMETER_DIFFERS, message, fix=right)


def _instrument(cell: str, stated: _Stated) -> Problem | None:
    makers, lines, own_lines = makers_named(cell), lines_named(cell), lines_named(stated.instrument)
    if makers and stated.makers and makers.isdisjoint(stated.makers):
        source = f"is from an instrument of {min(stated.makers)}" + f" ({stated.instrument})" * bool(
            stated.instrument
        )
    elif lines and own_lines and lines.isdisjoint(own_lines):
        source = f"says {stated.instrument}"
    else:
        return None
    message = f"This row says {cell}, but {stated.file} {source}."
    return Problem(rules.INSTRUMENT_DIFFERS, message, fix=stated.instrument or None)


def _differs(name: str, parameter: Parameter, cell: str, unit_text: str, stated: str) -> bool:
    if parameter.tolerance is None:
        # A solvent or a probe has too many right names.
        is_program = name == p.PULSE_SEQUENCE and bool(_PULSE_PROGRAM.fullmatch(cell))
        return is_program and key(cell) not in key(stated) and key(stated) not in key(cell)
    if (number := parse_number(cell)) is None:
        return False
    unit = parameter.unit_named(unit_text)
    readings = [number * one.scale + one.shift for one in ([unit] if unit else parameter.units)] or [number]
    return all(abs(reading - float(stated)) > parameter.tolerance * float(stated) for reading in readings)
