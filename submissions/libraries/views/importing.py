from django.http import HttpRequest, HttpResponse

from submissions.core.models import Version
from submissions.libraries.access import library
from submissions.workspace.importing import choose_from_form, show_import
from submissions.workspace.pages import READ, WRITE, submission_page


@submission_page(READ + WRITE)
def import_page(request: HttpRequest, version: Version) -> HttpResponse:
    if request.method == "POST":
        answers = {name: text.strip() for name, text in request.POST.dict().items() if name.isupper()}
        return choose_from_form(request, library(version), answers)
    return show_import(request, library(version), "libraries/import.html", lambda state: {})
