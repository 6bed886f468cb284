"""The admins' page of usage and DOIs."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_http_methods, require_safe

from submissions.catalog.records import dois
from submissions.catalog.usage.tables import chosen_year, yearly_table, years_of
from submissions.core.models import DoiState, Job, Submission
from submissions.core.people import require_admin, signed_in
from submissions.core.services.references import registers_dois
from submissions.workspace.pages import READ, WRITE, refusal_as_message


@require_http_methods([*READ, *WRITE])
@login_required
def page(request: HttpRequest) -> HttpResponse:
    require_admin(signed_in(request))
    if request.method == "POST":
        with refusal_as_message(request):
            count = dois.register_earlier(signed_in(request))
            messages.success(request, f"Queued {count:,} record{pluralize(count)} for DataCite.")
        return redirect("catalog:admin")
    states = dict(Submission.objects.values_list("doi_state").annotate(Count("pk")))
    context = {
        "years": years_of(None),
        "registers": registers_dois(),
        "states": [(state.label, states[state]) for state in DoiState if state in states],
        "without_doi": dois.without_doi().count(),
        "waiting": Job.objects.filter(task=dois.REGISTER.name).exclude(error="").count(),
    }
    return render(request, "catalog/admin.html", context)


@require_safe
@login_required
def usage(request: HttpRequest) -> HttpResponse:
    require_admin(signed_in(request))
    return yearly_table(chosen_year(request))
