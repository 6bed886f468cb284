"""Tables as JSON lines, read and written through the models as their migrations describe them."""

import base64
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Field, JSONField, Model

from submissions.core.rows import batches

Migration = tuple[str, str]

# Django derives the first two, and the others hold only what expires.
APPS_LEFT_OUT = {"auth", "contenttypes", "operations", "sessions"}


def applied_migrations() -> list[Migration]:
    return sorted(MigrationLoader(connection).applied_migrations)


def models_after(migrations: Iterable[Migration]) -> list[type[Model]]:
    apps = MigrationLoader(connection).project_state(list(migrations)).apps
    return [
        model
        for model in apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy and model._meta.app_label not in APPS_LEFT_OUT
    ]


@contextmanager
def snapshot() -> Iterator[None]:
    """Read the database as of one moment. Django's own transactions would lock SQLite's writers out."""
    postgres = connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        cursor.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" if postgres else "BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def dump(model: type[Model], stream: IO[bytes]) -> None:
    names = [field.attname for field in _fields(model)]
    for row in model._base_manager.order_by("pk").values(*names).iterator(chunk_size=200):
        stream.write(json.dumps(row, default=_as_text, separators=(",", ":")).encode() + b"\n")


def load(model: type[Model], stream: IO[bytes]) -> None:
    """Insert the rows as they are: no default, automatic time or signal gets a say."""
    fields, quote = _fields(model), connection.ops.quote_name
    columns = ", ".join(quote(field.column or "") for field in fields)
    insert = (
        f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    )
    with connection.cursor() as cursor:
        for rows in batches(map(json.loads, stream)):
            cursor.executemany(
                insert, [[_stored(field, row[field.attname]) for field in fields] for row in rows]
            )


def _fields(model: type[Model]) -> list[Field[Any, Any]]:
    return [field for field in model._meta.local_fields if field.concrete and not field.generated]


def _as_text(value: object) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _stored(field: Field[Any, Any], value: object) -> Any:
    if value is None and isinstance(field, JSONField) and not field.null:
        return field.get_db_prep_value(None, connection)
    return field.get_db_prep_save(None if value is None else field.to_python(value), connection)
