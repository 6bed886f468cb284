from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.views.defaults import page_not_found

from submissions.core.refusals import NotFound, Refusal, Withdrawn


class RefusalMiddleware(MiddlewareMixin):
    """Shows a refusal that a page's view did not handle, with its status and its reason."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, Withdrawn):
            return render(request, "catalog/tombstone.html", {"version": exception.version}, status=410)
        if isinstance(exception, NotFound):
            return page_not_found(request, Http404())
        if isinstance(exception, Refusal):
            templates = [f"{exception.status}.html", "409.html"]
            return render(request, templates, {"message": str(exception)}, status=exception.status)
        return None
