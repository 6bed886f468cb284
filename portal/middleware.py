"""What holds for every answer, whichever view gave it."""

import re
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse, StreamingHttpResponse

Handler = Callable[[HttpRequest], HttpResponseBase]

_UPLOADS = re.compile(r"/api/v1/submissions/[^/]+/uploads(?:/[^/]+)?")
_TUS_METHODS = ("OPTIONS", "HEAD", "POST", "PATCH", "DELETE")

POLICY = "; ".join(
    [
        "default-src 'self'",
        "img-src 'self' data:",
        "object-src 'none'",
        "base-uri 'none'",
        "frame-ancestors 'none'",
        # Browsers apply this to redirects too, and signing in with ORCID is one.
        "form-action 'self' https://orcid.org https://sandbox.orcid.org",
    ]
)


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def no_body_for_head(get_response: Handler) -> Handler:
    """Django leaves this to the web server, and gunicorn would produce the whole body just to discard it."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if request.method == "HEAD" and isinstance(response, HttpResponse):
            response.content = b""
        elif request.method == "HEAD" and isinstance(response, StreamingHttpResponse):
            response.streaming_content = ()
        return response

    return middleware


def tus_method_override(get_response: Handler) -> Handler:
    """tus lets a client behind a proxy that knows only GET and POST name the method in a header."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        sent, meant = request.method, request.headers.get("X-HTTP-Method-Override", "").upper()
        if meant in _TUS_METHODS and _UPLOADS.fullmatch(request.path_info):
            request.method = meant
        response = get_response(request)
        request.method = sent
        return response

    return middleware


_API_ERRORS = {
    400: "The request is malformed or too large, or it names a host that this site does not serve.",
    404: "There is no such route. /api/v1/openapi.json lists them all.",
    405: "This route does not take that method. The Allow header lists those that it takes.",
    500: "The server failed. Its log has the cause, under this answer's X-Request-ID.",
}


def api_errors_as_json(get_response: Handler) -> Handler:
    """Errors that arise outside the API's own views would otherwise reach its clients as pages."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        status, is_page = response.status_code, response.get("Content-Type", "").startswith("text/html")
        if not (request.path.startswith("/api/") and status in _API_ERRORS and is_page):
            return response
        kept = {name: value for name, value in response.items() if not name.startswith("Content-")}
        return JsonResponse({"detail": _API_ERRORS[status]}, status=status, headers=kept)

    return middleware
