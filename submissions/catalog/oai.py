"""The catalogue through OAI-PMH 2.0. An item is a record, described by its newest public version."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import parseaddr
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core import signing
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods
from lxml import etree
from lxml.builder import ElementMaker

from submissions.catalog.records.oai_formats import FORMATS, XSI, xml_safe
from submissions.core.access import public_versions
from submissions.core.kinds import all_kinds
from submissions.core.links import absolute_url
from submissions.core.models import Group, Submission, Version

PER_PAGE = 50
OAI = "http://www.openarchives.org/OAI/2.0/"
E = ElementMaker(namespace=OAI, nsmap={None: OAI, "xsi": XSI})
Arguments = dict[str, str]
_DAY, _SECOND = "%Y-%m-%d", "%Y-%m-%dT%H:%M:%SZ"


class OaiError(Exception):
    """Takes the protocol's code, and a sentence."""


def _records() -> QuerySet[Submission]:
    """Those that are public or were. A withdrawn one stays for good, as deleted."""
    published = Version.objects.filter(submission=OuterRef("pk"), published_at__isnull=False)
    return Submission.objects.filter(Exists(published)).order_by("accession")


def _prefix() -> str:
    return f"oai:{urlsplit(settings.METABOPORT_URL).hostname}:"


def _stamp(when: datetime | None) -> str:
    return (when or timezone.now()).astimezone(UTC).strftime(_SECOND)


def _item(identifier: str) -> Submission:
    found = _records().filter(accession=identifier.removeprefix(_prefix())).first()
    if found is None or not identifier.startswith(_prefix()):
        raise OaiError("idDoesNotExist", "There is no such record.")
    return found


def _format(given: Arguments) -> str:
    if given["metadataPrefix"] not in FORMATS:
        raise OaiError("cannotDisseminateFormat", f"The formats are: {', '.join(FORMATS)}.")
    return given["metadataPrefix"]


def _header(record: Submission) -> Any:
    sets = [f"kind:{record.kind}", *([f"group:{record.group_id}"] if record.group_id else [])]
    status = {"status": "deleted"} if record.withdrawn_at else {}
    named = E.identifier(f"{_prefix()}{record.accession}"), E.datestamp(_stamp(record.public_changed_at))
    return E.header(*named, *map(E.setSpec, sets), status)


def _record(record: Submission, form: str) -> Any:
    version = public_versions().filter(submission=record, is_newest_public=True).first()
    return E.record(_header(record), *([E.metadata(FORMATS[form].write(version))] if version else []))


def _identify(_: Arguments) -> Iterator[Any]:
    earliest = _records().order_by("created_at").values_list("created_at", flat=True).first()
    yield E.repositoryName(settings.METABOPORT_SITE_NAME)
    yield E.baseURL(absolute_url(reverse("catalog:oai")))
    yield E.protocolVersion("2.0")
    yield E.adminEmail(parseaddr(settings.DEFAULT_FROM_EMAIL)[1])
    yield E.earliestDatestamp(_stamp(earliest))
    yield E.deletedRecord("persistent")
    yield E.granularity("YYYY-MM-DDThh:mm:ssZ")


def _list_formats(given: Arguments) -> Iterator[Any]:
    if "identifier" in given:
        _item(given["identifier"])
    for prefix, one in FORMATS.items():
        yield E.metadataFormat(
            E.metadataPrefix(prefix), E.schema(one.schema), E.metadataNamespace(one.namespace)
        )


def _list_sets(given: Arguments) -> Iterator[Any]:
    if given:
        raise OaiError("badResumptionToken", "All sets come in one answer.")
    names = {"kind": "By kind"} | {f"kind:{kind.name}": kind.label for kind in all_kinds()}
    groups = Group.objects.filter(pk__in=_records().values("group"))
    names |= {"group": "By group"} | {f"group:{group.pk}": group.name for group in groups} if groups else {}
    return (E.set(E.setSpec(spec), E.setName(xml_safe(name))) for spec, name in names.items())


def _get_record(given: Arguments) -> Iterator[Any]:
    form = _format(given)
    yield _record(_item(given["identifier"]), form)


def _time(text: str) -> tuple[datetime, timedelta]:
    """Its start and its length."""
    for spelling, length in ((_DAY, timedelta(days=1)), (_SECOND, timedelta(seconds=1))):
        with suppress(ValueError):
            start = datetime.strptime(text, spelling).replace(tzinfo=UTC)
            if len(text) in (10, 20) and text.isascii():
                return min(
                    max(start, datetime(2000, 1, 1, tzinfo=UTC)), datetime(9000, 1, 1, tzinfo=UTC)
                ), length
    raise OaiError("badArgument", "Write a time as 2026-01-31 or 2026-01-31T12:00:00Z.")


def _selected(given: Arguments) -> QuerySet[Submission]:
    records, times = _records(), {name: _time(given[name]) for name in ("from", "until") if name in given}
    if len(times) == 2 and (times["from"][1] != times["until"][1] or given["from"] > given["until"]):
        raise OaiError("badArgument", "from and until must be written alike, and from cannot be the later.")
    if "from" in times:
        records = records.filter(public_changed_at__gte=times["from"][0])
    if "until" in times:
        records = records.filter(public_changed_at__lt=times["until"][0] + times["until"][1])
    spec = given.get("set", "kind")
    if spec == "group":
        return records.exclude(group=None)
    if re.fullmatch("group:[0-9]{1,9}", spec):
        return records.filter(group=int(spec[6:]))
    return records if spec == "kind" else records.filter(kind=spec[5:] if spec.startswith("kind:") else "")


def _listed(given: Arguments, show: Callable[[Submission, str], Any]) -> Iterator[Any]:
    """A token holds the request and the last accession, so changes meanwhile skip and repeat nothing."""
    is_resumed = "resumptionToken" in given
    try:
        given = signing.loads(given["resumptionToken"], salt="oai") if is_resumed else given
    except signing.BadSignature:
        raise OaiError("badResumptionToken", "This is no token of this site's.") from None
    form = _format(given)
    records = list(_selected(given).filter(accession__gt=given.get("after", ""))[: PER_PAGE + 1])
    if not records:
        raise OaiError("noRecordsMatch", "No record matches.")
    yield from (show(record, form) for record in records[:PER_PAGE])
    if len(records) > PER_PAGE:
        yield E.resumptionToken(signing.dumps(given | {"after": records[PER_PAGE - 1].accession}, salt="oai"))
    elif is_resumed:
        yield E.resumptionToken()


_SELECTING = {"from", "until", "set", "resumptionToken"}
# With the arguments that each requires, and those that it takes beside them.
VERBS: dict[str, tuple[Callable[[Arguments], Iterator[Any]], set[str], set[str]]] = {
    "Identify": (_identify, set(), set()),
    "ListMetadataFormats": (_list_formats, set(), {"identifier"}),
    "ListSets": (_list_sets, set(), {"resumptionToken"}),
    "GetRecord": (_get_record, {"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": (
        lambda given: _listed(given, lambda record, _: _header(record)),
        {"metadataPrefix"},
        _SELECTING,
    ),
    "ListRecords": (lambda given: _listed(given, _record), {"metadataPrefix"}, _SELECTING),
}


@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
def provider(request: HttpRequest) -> HttpResponse:
    asked = request.POST if request.method == "POST" else request.GET
    given, echoed = {name: xml_safe(text) for name, text in asked.dict().items()}, {}
    verb = given.pop("verb", "")
    try:
        if verb not in VERBS or len(asked.getlist("verb")) > 1:
            raise OaiError("badVerb", f"The verbs are: {', '.join(VERBS)}.")
        answer, required, optional = VERBS[verb]
        is_whole = len(given) == 1 if "resumptionToken" in given else required <= given.keys()
        if (
            not is_whole
            or given.keys() - required - optional
            or any(len(asked.getlist(name)) > 1 for name in given)
        ):
            raise OaiError("badArgument", "An argument is missing, repeated or not for this verb.")
        echoed = {"verb": verb, **given}
        body = E(verb, *answer(given))
    except OaiError as error:
        body = E.error(error.args[1], code=error.args[0])
        echoed = {} if error.args[0] == "badArgument" else echoed
    located = {f"{{{XSI}}}schemaLocation": f"{OAI} {OAI}OAI-PMH.xsd"}
    root = E(
        "OAI-PMH", located, E.responseDate(_stamp(None)), E.request(absolute_url(request.path), echoed), body
    )
    return HttpResponse(
        etree.tostring(root, xml_declaration=True, encoding="UTF-8"), "text/xml; charset=utf-8"
    )
