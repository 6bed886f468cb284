"""Title, description, authors and licence."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.services.changes import editing
from submissions.core.services.drafts import update_details
from submissions.core.stale_edits import StaleEdit, fingerprint, require_unchanged
from submissions.workspace.forms import DetailsForm
from submissions.workspace.pages import READ, WRITE, go_to, posted, refusal_on, show_form, submission_page

AUTHOR_FIELDS = ("name", "affiliation", "orcid")
STALE_ADVICE = "The saved ones are shown below your own. Save again to replace them."


@submission_page(READ + WRITE)
def details(request: HttpRequest, version: Version) -> HttpResponse:
    user, data = signed_in(request), posted(request)
    initial = {name: getattr(version, name) for name in ("title", "description", "licence")}
    form = DetailsForm(data, initial=initial)
    authors = version.authors if data is None else _authors(data)
    is_stale = False
    if form.is_valid():
        with refusal_on(form), editing(user, version):
            try:
                require_unchanged(
                    form.cleaned_data.pop("seen"), _revision(version), "The details have", STALE_ADVICE
                )
            except StaleEdit:
                is_stale = True
                raise
            update_details(user, version, authors=authors, **form.cleaned_data)
            messages.success(request, "The details are saved.")
            return go_to("workspace:overview" if version.file_count else "workspace:files", version)
    # A form that comes back for another reason must still notice a change made meanwhile.
    seen = _revision(version) if data is None or is_stale else data.get("seen", "")
    context = {"version": version, "authors": authors or [{}], "seen": seen, "is_stale": is_stale}
    return show_form(request, "workspace/details.html", form, **context)


def _authors(data: QueryDict) -> list[dict[str, str]]:
    rows = zip(*(data.getlist(f"author_{field}") for field in AUTHOR_FIELDS), strict=False)
    return [dict(zip(AUTHOR_FIELDS, row, strict=True)) for row in rows if "".join(row).strip()]


def _revision(version: Version) -> int:
    """The revision of the details alone, which stays the same while a co-author uploads files."""
    return fingerprint([version.title, version.description, version.authors, version.licence])
