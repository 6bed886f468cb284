"""Finds every route of the portal, and builds a well-formed request for each."""

import json
import re
from functools import cache
from typing import NamedTuple

from django.urls import URLResolver, get_resolver

from portal.api import api

PARAMETER = re.compile(r"<(?:(\w+):)?(\w+)>")
FORMATS = {"date": "2030-01-01", "email": "someone@example.org"}


class Call(NamedTuple):
    method: str
    pattern: str
    operation: dict | None = None
    """From the API's schema. None for a page."""

    @property
    def parameters(self):
        return [name for _, name in PARAMETER.findall(self.pattern)]

    def address(self, values):
        """A parameter that `values` lacks is 1, which every converter but that of a UUID takes."""
        return "/" + PARAMETER.sub(lambda found: str(values.get(found[2], 1)), self.pattern)

    def send(self, client, values, query=None):
        if self.operation is None:
            return getattr(client, self.method.lower())(self.address(values), query)
        required = [one for one in self.operation.get("parameters", ()) if one.get("required")]
        given = {
            place: {
                one["name"]: one.get("example", _example(one["schema"]))
                for one in required
                if one["in"] == place
            }
            for place in ("header", "query")
        }
        bodies = self.operation.get("requestBody", {}).get("content", {})
        content_type, body = next(iter(bodies.items()), ("application/json", None))
        return client.generic(
            self.method,
            self.address(values),
            json.dumps(_example(body["schema"])) if body else "",
            content_type,
            headers=given["header"],
            query_params=given["query"] | (query or {}),
        )

    def __str__(self):
        return f"{self.method} /{self.pattern}"


@cache
def _schema():
    return json.loads(json.dumps(api.get_openapi_schema()))


def _example(schema):
    if "$ref" in schema:
        return _example(_schema()["components"]["schemas"][schema["$ref"].rpartition("/")[2]])
    for choices in ("anyOf", "oneOf", "allOf"):
        if choices in schema:
            return _example(schema[choices][0])
    if "const" in schema or "enum" in schema:
        return schema.get("enum", [schema.get("const")])[0]
    match schema.get("type"):
        case "object":
            return {name: _example(schema["properties"][name]) for name in schema.get("required", ())}
        case "array":
            return [_example(item) for item in schema.get("prefixItems", [schema.get("items", {})])]
        case "integer" | "number":
            return max(1, schema.get("minimum", 1))
        case "boolean":
            return True
    return FORMATS.get(schema.get("format"), "text")


def _patterns(entries, prefix=""):
    for entry in entries:
        if isinstance(entry, URLResolver):
            yield from _patterns(entry.url_patterns, prefix + str(entry.pattern))
        else:
            yield prefix + str(entry.pattern)


def all_calls():
    """Each operation of the API, and GET and POST of each page but those of signing in and out."""
    calls = []
    for pattern in dict.fromkeys(_patterns(get_resolver().url_patterns)):
        operations = _schema()["paths"].get("/" + PARAMETER.sub(r"{\2}", pattern))
        if operations:
            calls += [Call(method.upper(), pattern, operation) for method, operation in operations.items()]
        elif not pattern.startswith("accounts/"):
            calls += [Call("GET", pattern), Call("POST", pattern)]
    return calls
