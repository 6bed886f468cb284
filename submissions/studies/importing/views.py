"""The confirmation page."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from submissions.core.models import Version
from submissions.files.models import Import
from submissions.studies.access import study_page
from submissions.studies.importing.form import ImportForm
from submissions.workspace.importing import choose_from_form, show_import
from validators.study.vocabularies import BLANK_ORGANISM, COMMON_NAMES, ORGANISMS


@study_page()
def import_page(request: HttpRequest, version: Version) -> HttpResponse:
    if request.method == "POST":
        stored = Import.objects.filter(version=version).first() or Import()
        changes = ImportForm(stored.proposal, stored.choices).changes(request.POST.dict())
        return choose_from_form(request, version, changes)
    return show_import(request, version, "studies/import/page.html", _context)


def _context(state: Import) -> dict[str, Any]:
    organisms = [(name, COMMON_NAMES.get(name, "")) for name in ORGANISMS if name != BLANK_ORGANISM]
    return {"form": ImportForm(state.proposal, state.choices), "organisms": organisms}
