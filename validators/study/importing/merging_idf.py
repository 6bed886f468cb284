"""Brings an imported IDF into one that a person has written in."""

from validators.study.idf import fields as f
from validators.study.idf.editing import group_size, idf_in, rearrange, set_fields, set_value
from validators.study.idf.groups import SUBMITTER
from validators.study.idf.sheet import Idf, Member
from validators.study.importing.merging import Rows
from validators.study.terms import key

_IDENTITIES = {
    f.PERSON: ((f.FIRST_NAME, f.LAST_NAME), (f.EMAIL,)),
    f.PUBLICATION: ((f.DOI,), (f.PUBMED,), (f.PUBLICATION_TITLE,)),
    f.PROTOCOL: ((f.PROTOCOL_NAME,), (f.PROTOCOL_TYPE, f.PROTOCOL_PARAMETERS), (f.PROTOCOL_TYPE,)),
    f.FACTOR: ((f.FACTOR_NAME,),),
    f.TERM_SOURCE: ((f.TERM_SOURCE_NAME,),),
}
_LISTS = (f.STUDY_TYPE, f.DESIGN, f.EXPERIMENT_TYPE, f.RELATED_STUDY, f.IMPORTED_FROM)
_GROUPED = {field for group in _IDENTITIES for field in group}


def merge_idf(base_rows: Rows, rows: Rows, imported: Rows) -> dict[str, str]:
    """Changes `rows` in place. Returns the name that each imported protocol has in them."""
    base, theirs = idf_in(base_rows), idf_in(imported)
    for field in theirs.fields.keys() - _GROUPED - {f.SDRF_FILE, f.SUBMISSION_TYPE}:
        mine, was, now = (list(filter(None, idf.cells(field))) for idf in (idf_in(rows), base, theirs))
        if mine == was:
            set_fields(rows, {field: now or mine})
        elif field in _LISTS:
            set_fields(rows, {field: [*mine, *(text for text in now if text not in (*mine, *was))]})
    names = {}
    for group in _IDENTITIES:
        placed = _merge_group(group, base, rows, theirs)
        if group is f.PROTOCOL:
            merged = idf_in(rows)
            names = {
                theirs.cell(f.PROTOCOL_NAME, a): merged.cell(f.PROTOCOL_NAME, b) for a, b in placed.items()
            }
    return names


def _paired(group: tuple[str, ...], ours: list[Member], theirs: list[Member]) -> dict[int, Member]:
    """For the position of each of `theirs`, the same person, protocol or the like among `ours`."""
    pairs: dict[int, Member] = {}
    for fields in _IDENTITIES[group]:
        for other in theirs:
            name = [key(other[field]) for field in fields]
            free = (one for one in ours if all(one is not taken for taken in pairs.values()))
            found = next((one for one in free if [key(one[field]) for field in fields] == name), None)
            if found and any(name) and other.position not in pairs:
                pairs[other.position] = found
    return pairs


def _merge_group(group: tuple[str, ...], base: Idf, rows: Rows, imported: Idf) -> dict[int, int]:
    """Returns the position that each imported member has."""
    earlier, theirs = base.members(group), imported.members(group)
    was = _paired(group, earlier, theirs)
    still = {member.position for member in was.values()}
    gone = [member.values for member in earlier if member.position not in still]
    if unedited := {one.position for one in idf_in(rows).members(group) if one.values in gone}:
        rearrange(rows, group, [at for at in range(group_size(rows, group)) if at not in unedited])
    mine, placed = _paired(group, idf_in(rows).members(group), theirs), {}
    has_submitter = any(SUBMITTER in text.lower() for text in idf_in(rows).cells(f.ROLES))
    for member in theirs:
        own, old = mine.get(member.position), was.get(member.position)
        if old and not own:
            continue
        placed[member.position] = position = own.position if own else group_size(rows, group)
        for field in group:
            is_open = not own or own[field] == (old[field] if old else "")
            if member[field] and is_open and not (field == f.ROLES and own and has_submitter):
                set_value(rows, field, position, member[field])
    return placed
