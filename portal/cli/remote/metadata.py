"""The file that `--metadata` names."""

import json
import tomllib
from pathlib import Path
from typing import Any

from portal.cli.remote.options import Failure

DETAILS = ("title", "description", "authors", "licence", "hold_until")


def read_metadata(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The details that every submission has, and the fields of its kind."""
    is_toml = path.suffix.lower() == ".toml"
    try:
        data = path.read_bytes()
        fields = tomllib.loads(data.decode("utf-8-sig")) if is_toml else json.loads(data)
        # TOML has dates, which JSON writes as text.
        fields = json.loads(json.dumps(fields, default=str, allow_nan=False))
    except (ValueError, RecursionError) as error:
        raise Failure(f"{path} is not valid {'TOML' if is_toml else 'JSON'}: {error}") from None
    if not isinstance(fields, dict):
        raise Failure(f'{path} must hold named fields, such as {{"instrument": "Q Exactive"}}.')
    return {name: fields.pop(name) for name in DETAILS if name in fields}, fields
