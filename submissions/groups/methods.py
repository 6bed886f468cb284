"""Changes to a group's methods. Any member adds one; only a manager changes or removes it."""

from collections.abc import Mapping

from submissions.core import text
from submissions.core.models import Group
from submissions.core.people import User
from submissions.core.refusals import Conflict, Invalid, NotFound
from submissions.core.services.groups import managing
from submissions.groups.models import Method
from validators.study.submission_types import SUBMISSION_TYPES
from validators.study.terms import by_key, key

MOST_METHODS = 500
MOST_PARAMETERS = 100
PROTOCOL_FIELDS = ("type", "description", "hardware", "software")
_STEPS = [step for kind in SUBMISSION_TYPES.values() for step in kind.steps]
PROTOCOL_TYPES = list(dict.fromkeys(step.protocol for step in _STEPS))
PARAMETERS = list(dict.fromkeys(name for step in _STEPS for name in step.parameters))


def method_in(group: Group, method_id: int) -> Method:
    method = group.methods.filter(pk=method_id).first()
    if method is None:
        raise NotFound("The group has no such method.")
    return method


def save_method(
    user: User, group: Group, *, kind: str, name: str, values: Mapping[str, str], method_id: int | None = None
) -> Method:
    with managing(user, group, or_member=method_id is None):
        method = Method(group=group) if method_id is None else method_in(group, method_id)
        method.kind, method.name = kind, text.line(name, "the method's name", longest=200, required=True)
        method.values = _protocol(values) if kind == Method.Kind.PROTOCOL else _parameters(values)
        others = group.methods.exclude(pk=method.pk)
        if others.filter(kind=kind, name=method.name).exists():
            raise Conflict(f"The group has “{method.name}” already. Choose another name.")
        if others.count() >= MOST_METHODS:
            raise Conflict(f"A group can keep at most {MOST_METHODS} methods.")
        method.save()
        return method


def remove_method(user: User, group: Group, method_id: int) -> None:
    with managing(user, group):
        method_in(group, method_id).delete()


def _protocol(values: Mapping[str, str]) -> dict[str, str]:
    if values.keys() - set(PROTOCOL_FIELDS):
        raise Invalid(f"A protocol has only: {', '.join(PROTOCOL_FIELDS)}.")
    cleaned = {
        name: text.line(values.get(name, ""), f"the protocol's {name}", required=name == "type")
        for name in PROTOCOL_FIELDS
        if name != "description"
    }
    description = text.paragraphs(
        values.get("description", "").replace("\r\n", "\n"), "what is done", required=True
    )
    return cleaned | {
        "type": by_key(PROTOCOL_TYPES).get(key(cleaned["type"]), cleaned["type"]),
        "description": description,
    }


def _parameters(values: Mapping[str, str]) -> dict[str, str]:
    if len(values) > MOST_PARAMETERS or any(sign in name for name in values for sign in "[]"):
        raise Invalid(
            f"Give at most {MOST_PARAMETERS} parameters, each by its name alone, such as Instrument."
        )
    usual = by_key(PARAMETERS)
    named = {
        usual.get(key(name))
        or text.line(name, "each parameter's name", longest=100, required=True): text.line(
            value, "each parameter"
        )
        for name, value in values.items()
    }
    if not any(named.values()):
        raise Invalid("Give at least one parameter.")
    return {name: value for name, value in named.items() if value}
