"""The API's documentation page, drawn from its OpenAPI description in the site's own design."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from ninja import NinjaAPI
from ninja.openapi.docs import DocsBase

Node = Mapping[str, Any]

FIRST_SECTIONS = ("Submissions", "Uploads", "Files", "Tables", "Review", "Sharing", "Public")


class Field(NamedTuple):
    name: str
    type: str
    is_required: bool
    description: str
    place: str = ""


class Reference(DocsBase):
    def render_page(self, request: HttpRequest, api: NinjaAPI, **kwargs: Any) -> HttpResponse:
        description = api.get_openapi_schema(path_params=kwargs)
        shapes = Shapes(description["components"]["schemas"])
        sections: dict[str, list[Node]] = defaultdict(list, {name: [] for name in FIRST_SECTIONS})
        for path, operations in description["paths"].items():
            for method, operation in operations.items():
                route = {"method": method.upper(), "path": path.removeprefix("/api/v1")}
                sections[operation["tags"][-1]].append(route | _shown(operation, shapes))
        context = {"sections": sections.items(), "root": f"{settings.METABOPORT_URL}/api/v1"}
        return render(request, "api/reference.html", context)


class Shapes:
    """Puts JSON schemas into words."""

    def __init__(self, named: Mapping[str, Node]) -> None:
        self._named = named

    def fields(self, schema: Node, prefix: str = "") -> Iterator[Field]:
        """The fields of a schema and of its nested objects, named like authors[].orcid."""
        schema = self._resolved(schema)
        for option in _options(schema):
            yield from self.fields(option, prefix)
        if "items" in schema:
            yield from self.fields(schema["items"], f"{prefix}[]")
        for name, inner in schema.get("properties", {}).items():
            path = f"{prefix}.{name}" if prefix else name
            yield Field(path, self.type_of(inner), name in schema.get("required", ()), _about(inner))
            yield from self.fields(inner, path)

    def type_of(self, schema: Node) -> str:
        schema = self._resolved(schema)
        if options := _options(schema):
            return " or ".join(dict.fromkeys(map(self.type_of, options)))
        if "enum" in schema or "const" in schema:
            return ", ".join(f'"{value}"' for value in schema.get("enum") or [schema["const"]])
        if "prefixItems" in schema:
            return f"[{', '.join(map(self.type_of, schema['prefixItems']))}]"
        if "items" in schema:
            return f"list of {self.type_of(schema['items'])}"
        if isinstance(schema.get("additionalProperties"), dict):
            return f"{self.type_of(schema['additionalProperties'])} by name"
        return str(schema.get("format") or schema.get("type") or "anything")

    def _resolved(self, schema: Node) -> Node:
        return self._named[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _options(schema: Node) -> list[Node]:
    return [*schema.get("anyOf", ()), *schema.get("oneOf", ())]


def _about(schema: Node) -> str:
    default = schema.get("default")
    is_worth_saying = default not in (None, "", [], {}) and not isinstance(default, bool)
    return _marked_up(schema.get("description", "") + f" By default `{default}`." * is_worth_saying)


def _marked_up(text: str) -> SafeString:
    return mark_safe(re.sub("`([^`]+)`", r"<code>\1</code>", escape(text)))


def _shown(operation: Node, shapes: Shapes) -> dict[str, Any]:
    parameters = [
        Field(one["name"], shapes.type_of(one["schema"]), one["required"], _about(one["schema"]), one["in"])
        for one in operation["parameters"]
    ]
    for media_type, body in operation.get("requestBody", {}).get("content", {}).items():
        whole = Field(media_type, shapes.type_of(body["schema"]), True, "")
        parameters += [
            field._replace(place="body") for field in list(shapes.fields(body["schema"])) or [whole]
        ]
    answers = []
    for status, answer in sorted(operation["responses"].items(), key=lambda item: int(item[0])):
        if int(status) < 300:
            schema = answer.get("content", {}).get("application/json", {}).get("schema", {})
            summary = shapes.type_of(schema) if schema else "a file" if "content" in answer else "no body"
            answers.append({"status": status, "type": summary, "fields": list(shapes.fields(schema))})
    return {
        "id": operation["operationId"],
        "summary": operation["summary"].capitalize(),
        "description": _marked_up(operation.get("description", "")),
        "is_open": not operation.get("security"),
        "takes": parameters,
        "answers": answers,
        "refusals": sorted(int(status) for status in operation["responses"] if int(status) >= 400),
    }
