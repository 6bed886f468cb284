"""Searching with a file. It needs an account, since it keeps a worker busy."""

from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from submissions.core.people import signed_in
from submissions.core.refusals import Conflict, Invalid, TooLarge
from submissions.libraries.models import FileSearch
from submissions.libraries.search import files
from submissions.libraries.search.forms import FileSearchForm
from submissions.workspace.pages import READ, WRITE, posted, show_form
from validators.library.spectra.scoring import METHODS
from validators.tables.read import decode_text

PER_PAGE = 50


@require_http_methods([*READ, *WRITE])
@login_required
def start(request: HttpRequest) -> HttpResponse:
    user, form = signed_in(request), FileSearchForm(posted(request), request.FILES or None)
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            files.require_small(file.size)
            search = files.start_search(user, file.name, decode_text(file.read())[0], **form.given("file"))
            return redirect("libraries:file-search", search.pk)
        except (Conflict, Invalid, TooLarge) as refusal:
            form.add_error("file", str(refusal))
    earlier = FileSearch.objects.filter(user=user).only("name", "count", "created_at").order_by("-created_at")
    return show_form(
        request, "libraries/search_file.html", form, searches=earlier[:20], kept=files.KEPT_FOR.days
    )


@never_cache
@require_safe
@login_required
def results(request: HttpRequest, search_id: UUID) -> HttpResponse:
    search = files.own_search(signed_in(request), search_id)
    page = Paginator(search.results or [], PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "search": search,
        "method": METHODS[search.options["method"]],
        "page": page,
        "results": files.results_of(search, slice(max(page.start_index() - 1, 0), page.end_index())),
        "with_hits": sum(bool(result["hits"]) for result in search.results or []),
    }
    return render(request, "libraries/search_results.html", context)


@never_cache
@require_safe
@login_required
def table(request: HttpRequest, search_id: UUID) -> HttpResponse:
    return files.table_response(files.own_search(signed_in(request), search_id))
