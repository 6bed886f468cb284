from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from submissions.core.access import own_versions
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import NotFound
from submissions.measurements import services
from submissions.measurements.kinds import MeasurementKind
from submissions.workspace.pages import READ, WRITE, go_to, refusal_as_message, submission_page


@submission_page(READ + WRITE)
def convert(request: HttpRequest, version: Version) -> HttpResponse:
    if not isinstance(version.kind, MeasurementKind):
        raise NotFound
    if request.method == "POST":
        with refusal_as_message(request):
            study = services.convert_to_study(signed_in(request), version)
            messages.success(
                request, "This is the new draft study. Its report lists what is left to fill in."
            )
            return go_to("workspace:overview", study)
    made = own_versions(signed_in(request)).filter(submission__conversion__source=version.submission_id)
    return render(request, "measurements/convert.html", {"version": version, "studies": made})
