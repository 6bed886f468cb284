"""What all API routes share: one shape of error, and one way of paging."""

from typing import Annotated, Any

from django.forms import BaseForm
from ninja import Field, Schema
from ninja.pagination import LimitOffsetPagination
from pydantic import ConfigDict, StrictInt

from submissions.core.refusals import Invalid

LARGEST_OFFSET = 2**31 - 1
Key = Annotated[StrictInt, Field(ge=1, le=LARGEST_OFFSET)]


class Error(Schema):
    detail: str


class Changes(Schema):
    """A body whose fields are all optional, so that a misspelt one would be lost without a word."""

    model_config = ConfigDict(extra="forbid")


def form_refusal(form: BaseForm) -> Invalid:
    return Invalid(" ".join(f"{name}: {errors[0]}" for name, errors in form.errors.items()))


def refusals(*statuses: int) -> dict[int, Any]:
    """The error answers of a route, with those that any route can give."""
    return dict.fromkeys((400, 401, 403, 404, 413, 422, 429, 503, *statuses), Error)


def binary(*statuses: int) -> dict[str, Any]:
    """The `openapi_extra` of a route that answers with a file."""
    return {"responses": {status: {"description": "The file", "content": {"*/*": {}}} for status in statuses}}


class Paged(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=10_000)
        offset: int = Field(0, ge=0, le=LARGEST_OFFSET)


class PagedFiles(LimitOffsetPagination):
    """Nearly every caller wants all the files, and nearly every submission has fewer than one page."""

    class Input(Schema):
        limit: int = Field(10_000, ge=1, le=10_000)
        offset: int = Field(0, ge=0, le=LARGEST_OFFSET)
