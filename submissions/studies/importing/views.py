"""The confirmation page."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRedirect

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import Conflict, TooLarge
from submissions.studies.access import study_page
from submissions.studies.importing import services
from submissions.studies.importing.form import ImportForm
from submissions.studies.models import StudyImport
from validators.study.vocabularies import BLANK_ORGANISM, COMMON_NAMES, ORGANISMS


@study_page()
def import_page(request: HttpRequest, version: Version) -> HttpResponse:
    user = signed_in(request)
    if request.method == "POST":
        stored = StudyImport.objects.filter(version=version).first() or StudyImport()
        changes = ImportForm(stored.proposal, stored.choices).changes(request.POST.dict())
        is_confirmed = request.POST.get("action") == "import"
        try:
            services.choose(user, version, changes, confirm=is_confirmed)
        except (Conflict, TooLarge) as refusal:
            messages.error(request, str(refusal))
        return redirect(request.path + "?after=import" * is_confirmed)
    state = _just_imported(request, version) or services.current_import(user, version)
    is_busy = state.status != StudyImport.Status.READY
    if request.headers.get("HX-Trigger") == "import-progress" and not is_busy:
        return HttpResponseClientRedirect(request.get_full_path())
    context = {
        "version": version,
        "state": state,
        "is_busy": is_busy,
        "proposal": state.proposal,
        "form": ImportForm(state.proposal, state.choices),
        "was_refused": request.GET.get("after") == "import",
        "organisms": [(name, COMMON_NAMES.get(name, "")) for name in ORGANISMS if name != BLANK_ORGANISM],
    }
    return render(request, "studies/import/page.html", context)


def _just_imported(request: HttpRequest, version: Version) -> StudyImport | None:
    """After an import the page shows its outcome, and does not read the files again."""
    done = StudyImport.objects.filter(version=version, status=StudyImport.Status.READY, proposal={}, error="")
    return done.exclude(imported_at=None).first() if request.GET.get("after") == "import" else None
