"""The root of the HTTP API."""

from ninja import NinjaAPI

api = NinjaAPI(title="Metaboport", version="1", urls_namespace="api")
