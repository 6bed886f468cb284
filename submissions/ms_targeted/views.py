from django import forms
from django.http import HttpRequest, HttpResponse

from submissions.core.models import Version
from submissions.core.refusals import NotFound
from submissions.measurements.forms import MetadataForm
from submissions.workspace.pages import READ, WRITE, go_to, show_form, submission_page
from validators.study.vocabularies import ORGANISMS


class ExperimentForm(MetadataForm):
    organism = forms.CharField(
        help_text="The scientific name, such as Homo sapiens.",
        widget=forms.TextInput({"list": "organisms", "autocomplete": "off"}),
    )
    taxonomy_id = forms.CharField(
        required=False,
        help_text="Its number in the NCBI Taxonomy. It is filled in for common organisms.",
        widget=forms.TextInput({"inputmode": "numeric"}),
    )
    instrument = forms.CharField(help_text="Maker and model of the mass spectrometer.")
    method = forms.CharField(
        required=False,
        help_text="How the samples were measured, and how the levels were normalised.",
        widget=forms.Textarea({"rows": 4}),
    )


@submission_page(READ + WRITE)
def experiment(request: HttpRequest, version: Version) -> HttpResponse:
    if version.submission.kind != "ms-targeted":
        raise NotFound
    form = ExperimentForm(request, version)
    if form.save():
        if version.metadata["taxonomy_id"]:
            return go_to("workspace:report" if version.file_count else "workspace:files", version)
        form.add_error("taxonomy_id", "The rest is saved. Look this organism up in the NCBI Taxonomy.")
    return show_form(request, "ms_targeted/experiment.html", form, version=version, organisms=ORGANISMS)
