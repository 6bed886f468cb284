"""Writing very many rows in little memory, and in short transactions."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

from django.db import connection, connections
from django.db.models import F, Field, Model, QuerySet

AT_ONCE = 900
Item = TypeVar("Item")
Row = TypeVar("Row", bound=Model)


def batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    """Lists that are short enough for an `__in` lookup on any database."""
    remaining = iter(items)
    while batch := list(islice(remaining, AT_ONCE)):
        yield batch


def insert_all(model: type[Row], rows: Iterable[Row]) -> None:
    for batch in batches(rows):
        model._default_manager.bulk_create(batch)


class Insertion:
    """Rows made ready beforehand. `bulk_create` does that in the transaction, and it takes long."""

    def __init__(self, model: type[Row], rows: Iterable[Row]) -> None:
        self._model, fields, database = model, _written_fields(model), connections["default"]
        self._values = [
            [field.get_db_prep_save(_value(row, field), database) for field in fields] for row in rows
        ]

    def run(self) -> None:
        if not self._values:
            return
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                with (
                    connection.wrap_database_errors,
                    cursor.copy(f"COPY {_target(self._model)} FROM STDIN") as copy,
                ):
                    for values in self._values:
                        copy.write_row(values)
            else:
                marks = ", ".join(["%s"] * len(self._values[0]))
                cursor.executemany(f"INSERT INTO {_target(self._model)} VALUES ({marks})", self._values)


def copy_rows(rows: QuerySet[Any], model: type[Model], **changed: Any) -> None:
    """Copy rows within the database. `changed` holds expressions for the fields that are not to be copied."""
    wanted = {f"copied_{f.name}": changed.get(f.name, F(f.name)) for f in _written_fields(model)}
    select, parameters = rows.order_by("pk").values(**wanted).query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {_target(model)} {select}", parameters)


def delete_rows(rows: QuerySet[Any]) -> None:
    """Delete without loading them, as `delete` would. The caller has removed what refers to them."""
    select, parameters = rows.order_by().values("pk").query.sql_with_params()
    table, key = map(connection.ops.quote_name, (rows.model._meta.db_table, rows.model._meta.pk.column))
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {table} WHERE {key} IN ({select})", parameters)


def update_all(model: type[Row], rows: Iterable[Row], names: Iterable[str]) -> None:
    """`bulk_update`, without the expression for each value that makes it slow."""
    fields = [field for field in model._meta.concrete_fields if field.name in names]
    quote, database = connection.ops.quote_name, connections["default"]
    values = [
        [*(field.get_db_prep_save(_value(row, field), database) for field in fields), row.pk] for row in rows
    ]
    columns = ", ".join(f"{quote(str(field.column))} = %s" for field in fields)
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {quote(model._meta.db_table)} SET {columns} WHERE id = %s", values)


def _written_fields(model: type[Model]) -> "list[Field[Any, Any]]":
    return [field for field in model._meta.concrete_fields if field is not model._meta.auto_field]


def _value(row: Model, field: "Field[Any, Any]") -> Any:
    value = getattr(row, field.attname)
    return field.db_default if hasattr(value, "resolve_expression") else value


def _target(model: type[Model]) -> str:
    quote = connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in _written_fields(model))
    return f"{quote(model._meta.db_table)} ({columns})"
