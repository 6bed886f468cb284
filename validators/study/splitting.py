"""Splits a study of several assay tables into studies of one, since MetaboBank takes no others."""

from validators.study.assay_tables import protocols_of, type_of
from validators.study.idf import fields as f
from validators.study.idf.editing import Rows, idf_in, rearrange, set_fields
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.terms import key


def idf_for(idf_rows: Rows, sdrf: Sdrf, sdrf_path: str, label: str = "") -> Rows:
    """The IDF with the type, the protocols and the factors of one SDRF alone. `label` joins the title."""
    rows = [list(row) for row in idf_rows]
    idf = idf_in(idf_rows)
    kind = type_of(sdrf, idf)
    own = protocols_of(sdrf, idf)
    present = {key(protocol[f.PROTOCOL_TYPE]) for protocol in own}
    for protocol in idf.members(f.PROTOCOL):
        # A step that the SDRF has no column for still needs its protocol.
        if kind and kind.step(protocol[f.PROTOCOL_TYPE]) and key(protocol[f.PROTOCOL_TYPE]) not in present:
            present.add(key(protocol[f.PROTOCOL_TYPE]))
            own.append(protocol)
    rearrange(rows, f.PROTOCOL, sorted(protocol.position for protocol in own))
    factors = {key(column.qualifier) for column in sdrf.of_kind(h.FACTOR)}
    rearrange(rows, f.FACTOR, [at for at, name in idf.given(f.FACTOR_NAME) if key(name) in factors])
    fields = {f.SDRF_FILE: [sdrf_path], f.TITLE: [idf.value(f.TITLE) + f" ({label})" * bool(label)]}
    if kind:
        foreign = {term for other in idf.submission_types for term in other.experiment_types}
        foreign -= set(kind.experiment_types)
        fields[f.EXPERIMENT_TYPE] = [term for term in idf.terms(f.EXPERIMENT_TYPE) if term not in foreign]
        fields[f.SUBMISSION_TYPE] = [kind.name]
    return set_fields(rows, fields)
