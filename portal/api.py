"""The root of the HTTP API. Each app's module `api` adds its `router`."""

import errno
import logging
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from ninja import NinjaAPI
from ninja.errors import AuthenticationError, HttpError, Throttled, ValidationError
from ninja.openapi.schema import OpenAPISchema
from ninja.operation import Operation
from ninja.parser import Parser
from ninja.security import HttpBearer, SessionAuth

from portal.accounts.models import User
from portal.accounts.tokens import user_for_token
from portal.api_reference import Reference
from portal.operations.throttle import ApiThrottle
from submissions.core.discovery import api_routers
from submissions.core.refusals import Refusal, Withdrawn

log = logging.getLogger(__name__)

MOST_PROBLEMS = 10


class Token(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        user = user_for_token(token)
        if user is not None:
            request.user = user
        return user


class Session(SessionAuth):
    """For the portal's own pages. Whoever is not signed in gets 401, not a complaint about CSRF."""

    def __call__(self, request: HttpRequest) -> Any:
        return super().__call__(request) if request.user.is_authenticated else None


class ObjectParser(Parser):
    """A schema would read a list or a text by its attributes, and take a text's `title` for a field."""

    def parse_body(self, request: HttpRequest) -> Any:
        body = super().parse_body(request)
        if not isinstance(body, dict):
            raise ValueError("The body is not an object.")
        return body


class Api(NinjaAPI):
    _description: OpenAPISchema | None = None

    def get_openapi_schema(self, **where: Any) -> OpenAPISchema:
        """Anyone may ask for it and it is slow to build. The API has one address, so one serves all."""
        if self._description is None:
            self._description = super().get_openapi_schema(**where)
        return self._description

    def get_openapi_operation_id(self, operation: Operation) -> str:
        """Generated clients name their methods by it, so it must not follow our modules."""
        return str(operation.view_func.__name__)


api = Api(
    title="Metaboport",
    version="1",
    description="Deposit, review, search and download metabolomics data.",
    parser=ObjectParser(),
    docs=Reference(),
    urls_namespace="api",
    auth=[Token(), Session()],
    throttle=ApiThrottle(),
)

for router in api_routers():
    api.add_router("", router)


def error(status: int, detail: str, **headers: str) -> JsonResponse:
    return JsonResponse({"detail": detail}, status=status, headers=headers)


@api.exception_handler(Refusal)
def refused(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    return error(refusal.status, str(refusal))


@api.exception_handler(Withdrawn)
def withdrawn(request: HttpRequest, refusal: Withdrawn) -> HttpResponse:
    """The record's own route answers 410. Those below it have always answered 404, and add the notice."""
    version = refusal.version
    notice = {
        "state": version.state,
        "withdrawn_at": version.withdrawn_at,
        "reason": version.withdrawal_reason,
    }
    return JsonResponse({"detail": str(refusal), **notice}, status=refusal.status)


@api.exception_handler(HttpError)
def declined(request: HttpRequest, refusal: HttpError) -> HttpResponse:
    is_unreadable = refusal.status_code == 400 and refusal.__cause__
    cause = f"Send the body as a JSON object. {refusal.__cause__}" if is_unreadable else str(refusal)
    return error(refusal.status_code, cause)


@api.exception_handler(RequestDataTooBig)
def too_large(request: HttpRequest, _: RequestDataTooBig) -> HttpResponse:
    most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    return error(413, f"A body may hold at most {most:,} bytes. Upload a larger table as a file.")


@api.exception_handler(AuthenticationError)
def unauthenticated(request: HttpRequest, _: AuthenticationError) -> HttpResponse:
    detail = "Send a valid API token as 'Authorization: Bearer TOKEN'."
    return error(401, detail, **{"WWW-Authenticate": "Bearer"})


@api.exception_handler(Throttled)
def throttled(request: HttpRequest, refusal: Throttled) -> HttpResponse:
    limit = settings.METABOPORT_API_REQUESTS_PER_MINUTE
    return error(429, f"The limit is {limit:,} requests a minute. Try again in {refusal.wait} s.")


@api.exception_handler(ValidationError)
def malformed(request: HttpRequest, invalid: ValidationError) -> HttpResponse:
    problems = [f"{_field(item['loc'])}: {item['msg']}." for item in invalid.errors]
    more = len(problems) - MOST_PROBLEMS
    return error(422, " ".join(problems[:MOST_PROBLEMS]) + (f" And {more:,} more." if more > 0 else ""))


def _field(location: tuple[str | int, ...]) -> str:
    """As the caller knows it, such as authors.0.name. In a body, the second part is our argument's name."""
    source, *path = location
    return ".".join(map(str, path[1:] if source == "body" else path[-1:])) or str(source)


@api.exception_handler(InterfaceError)
@api.exception_handler(OperationalError)
@api.exception_handler(OSError)
def unavailable(request: HttpRequest, failure: Exception) -> HttpResponse:
    log.error("The database or the storage failed.", exc_info=failure)
    if getattr(failure, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
        return error(
            507, "The server's disk is full. Nothing that it has acknowledged is lost. Try again later."
        )
    return error(
        503, "The server cannot reach its database or storage. Try again soon.", **{"Retry-After": "5"}
    )
