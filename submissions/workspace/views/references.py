"""The page of a record's funding, publications, related records and DOI."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.references import LISTS, RELATIONS
from submissions.core.services import references as services
from submissions.core.stale_edits import fingerprint
from submissions.workspace.pages import READ, WRITE, go_to, refusal_as_message, refusal_on, submission_page


class PublicationForm(forms.Form):
    doi = forms.CharField(label="DOI of the paper", required=False)
    pubmed = forms.CharField(label="PubMed id", required=False)
    citation = forms.CharField(required=False, help_text="Authors, year, title and journal.")


class FundingForm(forms.Form):
    funder = forms.CharField()
    award_number = forms.CharField(label="Grant number", required=False)
    award_title = forms.CharField(label="Title of the grant", required=False)
    funder_id = forms.CharField(
        label="Funder’s id", required=False, help_text="From ror.org, or a Crossref Funder ID."
    )


class RelatedForm(forms.Form):
    relation = forms.ChoiceField(label="This record", choices=list(RELATIONS.items()))
    identifier = forms.CharField(label="DOI, address or accession", help_text="Such as MTBLS1 or PXD000001.")


class DoiForm(forms.Form):
    doi = forms.CharField(
        label="DOI from elsewhere",
        required=False,
        help_text="If Zenodo or your library has given this data one.",
    )


FORMS = {"publications": PublicationForm, "funding": FundingForm, "related": RelatedForm}


@submission_page(READ + WRITE)
def references(request: HttpRequest, version: Version) -> HttpResponse:
    user, sent = signed_in(request), request.POST.get("list", "")
    if sent in LISTS and "remove" in request.POST:
        with refusal_as_message(request):
            services.remove_reference(user, version, sent, request.POST["remove"])
        return go_to("workspace:references", version)
    entered = {
        name: form(request.POST if name == sent else None, prefix=name) for name, form in FORMS.items()
    }
    doi = DoiForm(request.POST if sent == "doi" else None, initial={"doi": version.submission.doi})
    if (form := entered.get(sent, doi)).is_valid():
        with refusal_on(form):
            if form is doi:
                services.set_external_doi(user, version, form.cleaned_data["doi"])
            else:
                services.add_reference(user, version, sent, form.cleaned_data)
            messages.success(request, "Saved.")
            return go_to("workspace:references", version)
    stored = version.submission.references
    context = {
        "version": version,
        "lists": [
            (name, kind, [(kind.show(one), fingerprint(one)) for one in stored.get(name, [])], entered[name])
            for name, kind in LISTS.items()
        ],
        "doi_form": doi if services.takes_external_doi(version) else None,
        "is_public": version.submission.versions.filter(is_newest_public=True).exists(),
    }
    return render(request, "workspace/references.html", context, status=422 if form.errors else 200)
