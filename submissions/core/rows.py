"""Writing very many rows in little memory."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from django.db.models import Model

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
