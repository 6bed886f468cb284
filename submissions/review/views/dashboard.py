"""The curators' dashboard."""

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from submissions.core.people import signed_in
from submissions.review.queue import SORTS, QueueFilter, queue_counts

PER_PAGE = 50


@require_safe
@login_required
def queue(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    chosen = QueueFilter(user, request.GET.dict())
    versions = chosen.qs if chosen.is_valid() else chosen.qs.order_by("pk").none()
    sort = chosen.data["sort"]
    orders = {"": "ascending", "-": "descending"}
    columns = {
        name: {"next": f"-{name}" if sort == name else name, "order": orders.get(sort.replace(name, "", 1))}
        for name in SORTS
    }
    context = {
        "form": chosen.form,
        "page": Paginator(versions, PER_PAGE).get_page(request.GET.get("page")),
        "counts": queue_counts(user),
        "columns": columns,
    }
    return render(request, "review/queue.html", context)
