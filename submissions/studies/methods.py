"""Methods that are written once: those of an earlier study, and those that a group keeps. Both are copied."""

from collections.abc import Mapping, Sequence

from django.db import transaction

from submissions.core.access import own_groups
from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Forbidden, NotFound
from submissions.core.services.changes import editing, insider, record
from submissions.core.services.ownership import joined_group
from submissions.core.text import line
from submissions.files.models import Import
from submissions.groups.methods import save_method
from submissions.groups.models import Method
from submissions.studies.advice import COLUMNS
from submissions.studies.services import change_sdrfs, idf_rows_of, store_idf
from submissions.studies.sheets.outline import complete_groups
from submissions.studies.sheets.stored import idf_of, sdrf_of, stored_sheet
from validators.study.idf import fields as f
from validators.study.idf.editing import group_size, idf_in, set_cell, set_fields, set_value
from validators.study.roles import IDF
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.submission_types import UNITS
from validators.study.terms import key

_COPIED = (*f.PERSON, *f.PROTOCOL, *f.TERM_SOURCE, f.STUDY_TYPE, f.EXPERIMENT_TYPE)
_OF_PROTOCOL = {"description": f.PROTOCOL_DESCRIPTION, "hardware": f.HARDWARE, "software": f.SOFTWARE}


def copy_methods(user: User, source: Version, draft: Version) -> None:
    if stored_sheet(source, IDF):
        idf = idf_of(source)
        fields = {name: idf.cells(name) for name in _COPIED}
        fields[f.SUBMISSION_TYPE] = [kind.name for kind in idf.submission_types[:1]]
        store_idf(user, draft, set_fields(idf_rows_of(draft), fields))
    earlier = Import.objects.filter(version=source).first()
    kept = {
        "choices": _with_units(shared_parameters(source)),
        "mappings": earlier.mappings if earlier else {},
    }
    Import.objects.create(version=draft, status=Import.Status.READY, **kept)


def shared_parameters(version: Version) -> dict[str, str]:
    """By name, those with one value in the first SDRF, but for the polarity, which each file tells."""
    sdrf = sdrf_of(version)
    columns = sdrf.of_kind(h.PARAMETER) if sdrf else []
    return {
        column.heading.qualifier: next(iter(column.values))
        for column in columns
        if len(column.values) == 1
        and column.heading.identity != h.parse_heading(h.POLARITY).identity
        and _has_usual_unit(sdrf, column.index)
    }


def _has_usual_unit(sdrf: Sdrf | None, index: int) -> bool:
    """Only the number is kept, so one in another unit would change its meaning."""
    after = sdrf.columns[index + 1 : index + 2] if sdrf else []
    if not after or after[0].kind != h.UNIT:
        return True
    advice = COLUMNS.get(after[0].written)
    return advice is not None and set(after[0].values) <= {advice.example}


def _with_units(parameters: Mapping[str, str]) -> dict[str, str]:
    """By heading."""
    cells = {f"{h.PARAMETER}[{name}]": value for name, value in parameters.items()}
    units = (f"{h.UNIT}[{quantity}]" for name, quantity in UNITS.items() if key(name) in map(key, parameters))
    return cells | {heading: COLUMNS[heading].example for heading in units}


def waiting_parameters(version: Version) -> dict[str, str]:
    """By heading, what the SDRF starts with, whether it is typed or imported."""
    choices = Import.objects.filter(version=version).values_list("choices", flat=True).first() or {}
    return {
        name: text for name, text in choices.items() if name.startswith((f"{h.PARAMETER}[", f"{h.UNIT}["))
    }


def offered_methods(user: User, kind: str) -> list[Method]:
    return list(Method.objects.filter(group__in=own_groups(user), kind=kind).select_related("group"))


def use_methods(user: User, version: Version, method_ids: Sequence[int]) -> None:
    """A protocol takes the place of the study's own of its type. An instrument fills only empty cells."""
    with editing(user, version):
        methods = list(Method.objects.filter(group__in=own_groups(user), pk__in=method_ids))
        if len(methods) < len(set(method_ids)):
            raise NotFound("Your groups have no such method. It may have been removed.")
        if not methods:
            raise Conflict("Choose at least one.")
        if protocols := [one for one in methods if one.kind == Method.Kind.PROTOCOL]:
            _use_protocols(user, version, protocols)
        for preset in (one for one in methods if one.kind == Method.Kind.INSTRUMENT):
            _use_parameters(user, version, _with_units(preset.values))
        record(version, user, "methods", f"copied the group's {', '.join(one.name for one in methods)}")


def _use_protocols(user: User, version: Version, protocols: list[Method]) -> None:
    rows = idf_rows_of(version)
    before, taken = idf_in([list(row) for row in rows]), set[int]()
    if before.submission_type is None:
        raise Conflict("Choose the type of study first. It decides which protocols there are.")
    for method in protocols:
        kind, idf = method.values["type"], idf_in(rows)
        alike = (at for at, text in idf.given(f.PROTOCOL_TYPE) if key(text) == key(kind) and at not in taken)
        if (position := next(alike, None)) is None:
            position = group_size(rows, f.PROTOCOL)
            is_free = key(method.name) not in map(key, idf.cells(f.PROTOCOL_NAME))
            set_value(
                rows, f.PROTOCOL_NAME, position, method.name if is_free else f"{method.name} {position + 1}"
            )
            set_value(rows, f.PROTOCOL_TYPE, position, kind)
        taken.add(position)
        for name, field in _OF_PROTOCOL.items():
            set_value(rows, field, position, method.values.get(name, ""))
    complete_groups(rows, before)
    store_idf(user, version, rows)


def _use_parameters(user: User, version: Version, cells: dict[str, str]) -> None:
    def fill(sdrf: Sdrf) -> None:
        for heading, text in cells.items():
            if column := sdrf.column(heading):
                for number, _ in sdrf.rows_of(column, {"": None}):
                    set_cell(sdrf.table.rows, number, column.index, text)

    if sdrf_of(version) is not None:
        change_sdrfs(user, version, fill)
        return
    state = Import.objects.get_or_create(version=version, defaults={"status": Import.Status.READY})[0]
    state.choices, state.proposal = state.choices | cells, {}
    state.save()


def methods_of(version: Version) -> list[tuple[str, str, dict[str, str]]]:
    """What a study could give to its group: the kind, a name and the values of each."""
    found: list[tuple[str, str, dict[str, str]]] = [
        (
            Method.Kind.PROTOCOL,
            one[f.PROTOCOL_NAME],
            {"type": one[f.PROTOCOL_TYPE]} | {name: one[field] for name, field in _OF_PROTOCOL.items()},
        )
        for one in idf_of(version).members(f.PROTOCOL)
        if one[f.PROTOCOL_DESCRIPTION] and one[f.PROTOCOL_TYPE]
    ]
    parameters = shared_parameters(version)
    return found + [(Method.Kind.INSTRUMENT, "Instrument", parameters)] * bool(parameters)


def save_to_group(user: User, version: Version, group_id: int, name: str) -> int:
    """Each is called `name`, with its protocol's. Returns how many there were."""
    if not insider(user, version).is_involved:
        raise Forbidden("Only its authors and its group can keep its methods.")
    group, methods = joined_group(user, group_id), methods_of(version)
    name = line(name, "a name for the methods", longest=100, required=True)
    if not methods:
        raise Conflict("Describe a protocol first.")
    with transaction.atomic():
        for kind, own, values in methods:
            save_method(user, group, kind=kind, name=f"{name}: {own}"[:200], values=values)
    return len(methods)
