from datetime import datetime

from django import template
from django.template.context import RequestContext
from django.template.loader import render_to_string
from django.utils.timesince import timesince

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.references import LISTS, doi_url
from submissions.workspace.frame import Frame
from submissions.workspace.wording import title_of
from validators.rules import catalogue

register = template.Library()

KIND_ICONS = {"study": "flask", "library": "spectrum", "peak-tables": "peaks"}


@register.simple_tag(takes_context=True)
def submission_frame(context: RequestContext, version: Version) -> Frame:
    """A view whose content depends on the check passes its own `frame`, so that both tell one story."""
    return context.get("frame") or Frame(signed_in(context.request), version, context.request.path)


@register.simple_tag(takes_context=True)
def kind_preview(context: RequestContext, version: Version) -> str:
    """Rendered apart, so that the kind's names cannot collide with those of the page."""
    own = version.kind.preview_context(context.request, version, public=False)
    return render_to_string(version.kind.preview_template, {"version": version, **own}, context.request)


@register.inclusion_tag("workspace/parts/references.html")
def reference_facts(version: Version) -> dict[str, object]:
    """Terms and definitions for a list of facts."""
    stored = version.submission.references
    return {
        "lists": [
            (kind.label, list(map(kind.show, stored[name])))
            for name, kind in LISTS.items()
            if stored.get(name)
        ]
    }


@register.filter
def doi_link(doi: str) -> str:
    return doi_url(doi)


@register.filter
def kind_icon(kind: str) -> str:
    return KIND_ICONS.get(kind, "table")


@register.filter
def summary_label(key: str) -> str:
    return key.replace("_", " ").capitalize()


@register.filter
def role_label(role: str) -> str:
    return title_of(role)


@register.filter
def rule_title(rule_id: str) -> str:
    rule = catalogue().get(rule_id)
    return rule.title if rule else rule_id


@register.filter
def waited(since: datetime) -> str:
    """The time since then, in its largest unit alone."""
    return timesince(since, depth=1)
