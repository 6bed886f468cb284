"""Adding, editing and removing one spectrum."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import Conflict, Invalid
from submissions.core.services.changes import require_editable
from submissions.libraries.access import library
from submissions.libraries.entries import services
from submissions.libraries.entries.forms import EntryForm
from submissions.libraries.entries.scans import PRECURSOR_WINDOW, Pick, Run, spectrum_files
from submissions.libraries.identifiers import spectrum_with_key
from submissions.libraries.search.forms import mz_field
from submissions.libraries.views.context import trace
from submissions.workspace.pages import (
    READ,
    WRITE,
    go_back,
    go_to,
    posted,
    refusal_as_message,
    refusal_on,
    show_form,
    submission_page,
)
from validators.library.columns import COLUMNS

SCANS_PER_PAGE = 50
# What seldom changes from one spectrum of a library to the next.
CARRIED_OVER = ("INSTRUMENT", "IONSOURCE", "ACQUISITION", "DATACOLLECTOR", "PI")


class ScanFilter(forms.Form):
    use_required_attribute = False
    file = forms.ChoiceField()
    mz = mz_field(f"Precursor m/z, ± {PRECURSOR_WINDOW}")

    def __init__(self, data: dict[str, Any], paths: list[str]) -> None:
        super().__init__({"file": paths[0]} | data)
        self.fields["file"] = forms.ChoiceField(choices=[(path, path) for path in paths])


@submission_page()
def pick(request: HttpRequest, version: Version) -> HttpResponse:
    require_editable(signed_in(request), library(version))
    context: dict[str, Any] = {"version": version}
    if paths := list(spectrum_files(version).values_list("path", flat=True)):
        form = context["form"] = ScanFilter(request.GET.dict(), paths)
        if form.is_valid():
            run = Run(version, form.cleaned_data["file"])
            scans = Paginator(run.candidates(form.cleaned_data["mz"]), SCANS_PER_PAGE)
            page = scans.get_page(request.GET.get("page"))
            used = version.spectra.filter(peak_list__source=run.file.blob_id)
            names = dict(used.values_list("peak_list__position", "details__cells__COMPOUND_NAME"))
            picks = [(run.pick(scan), names.get(scan.position)) for scan in page]
            context |= {"path": run.file.path, "page": page, "picks": picks}
    return render(request, "libraries/pick.html", context)


@submission_page()
def scan_plot(request: HttpRequest, version: Version) -> HttpResponse:
    """Loaded after the form, since the file is read as far as the scan."""
    run, picked = _picked(request, version)
    try:
        context: dict[str, Any] = {
            "plot": {"spectra": [trace(f"Scan {picked.name}", run.peaks(picked.scan))]}
        }
    except Invalid as refusal:
        context = {"problem": str(refusal)}
    return render(request, "libraries/parts/viewer.html", context)


@submission_page(READ + WRITE)
def add(request: HttpRequest, version: Version) -> HttpResponse:
    user = signed_in(request)
    run, picked = _picked(request, version)
    if request.method != "POST":
        require_editable(user, version)
    stated = {} if request.method == "POST" else run.stated_cells(picked.scan)
    if stated.get("IONMODE") == "Negative":
        stated.setdefault("ADDUCT", "M-H")
    form = EntryForm(posted(request), _proposed(request, version, picked) | stated, with_scan=False)
    if form.is_valid():
        cells = form.cells | {"FILENAME": run.file.path, "EXTRACTSCAN": picked.name}
        with _findings_on(form):
            services.add_entry(user, version, cells, despite_warnings="despite" in request.POST)
            messages.success(request, f"Added {cells['COMPOUND_NAME'][:200]}.")
            return go_to("libraries:review", version)
    return show_form(request, "libraries/add.html", form, version=version, path=run.file.path, picked=picked)


@submission_page(READ + WRITE)
def edit(request: HttpRequest, version: Version, key: str) -> HttpResponse:
    user, spectrum = signed_in(request), spectrum_with_key(version, key)
    cells = spectrum.annotation.cells
    if request.method != "POST":
        require_editable(user, version)
        chosen = {name: cells[name] for name, column in COLUMNS.items() if column.choices}
        cells = services.written_cells(spectrum) | chosen
    form = EntryForm(posted(request), cells, seen=spectrum.row_digest)
    if form.is_valid():
        with _findings_on(form):
            _require_seen(request, spectrum.row_digest)
            services.edit_entry(user, spectrum, form.cells, despite_warnings="despite" in request.POST)
            messages.success(request, f"Saved {form.cells['COMPOUND_NAME'][:200]}.")
            return go_back(request, "libraries:review", version)
    back = request.POST.get("next") or request.GET.get("next", "")
    return show_form(request, "libraries/edit.html", form, version=version, spectrum=spectrum, back=back)


@submission_page(WRITE)
def remove(request: HttpRequest, version: Version, key: str) -> HttpResponse:
    spectrum = spectrum_with_key(version, key)
    with refusal_as_message(request):
        require_editable(signed_in(request), version)
        _require_seen(request, spectrum.row_digest)
        services.remove_entry(signed_in(request), spectrum)
        messages.success(request, f"Removed {spectrum.annotation.name[:200]}.")
    return go_back(request, "libraries:review", version)


def _picked(request: HttpRequest, version: Version) -> tuple[Run, Pick]:
    run = Run(library(version), request.GET.get("file", ""))
    return run, run.find(request.GET.get("scan", ""))


def _proposed(request: HttpRequest, version: Version, picked: Pick) -> dict[str, str]:
    cells = {"DATACOLLECTOR": signed_in(request).display_name}
    if last := version.spectra.order_by("pk").last():
        cells = {name: last.annotation.cells[name] for name in CARRIED_OVER}
    if picked.scan.ms_level == 1:
        return cells | {"IONSOURCE": "EI", "ADDUCT": "M+"}
    if picked.scan.polarity == "negative":
        return cells | {"IONMODE": "Negative", "ADDUCT": "M-H"}
    return cells | {"ADDUCT": "M+H"}


def _require_seen(request: HttpRequest, row_digest: str) -> None:
    if request.POST.get("seen") != row_digest:
        raise Conflict("This entry has changed since you opened the page. Look at it again first.")


@contextmanager
def _findings_on(form: EntryForm) -> Iterator[None]:
    with refusal_on(form):
        try:
            yield
        except services.UnsoundEntry as unsound:
            form.show(unsound.findings)
