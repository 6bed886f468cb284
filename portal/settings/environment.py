"""Typed readers of environment variables. An empty variable counts as unset."""

import os
import re
import secrets
import tempfile
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

PACKAGE = Path(__file__).resolve().parent.parent
IN_CHECKOUT = (PACKAGE.parent / "manage.py").is_file()

_SIZE = re.compile(r"(\d+(?:\.\d+)?)\s*(?:([KMGT])(i?))?B?", re.IGNORECASE)


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def choice(name: str, options: tuple[str, ...], default: str) -> str:
    value = text(name, default).lower()
    if value not in options:
        raise refusal(name, "one of " + ", ".join(options))
    return value


def flag(name: str) -> bool:
    return choice(name, ("1", "true", "yes", "0", "false", "no"), "no") in ("1", "true", "yes")


def integer(name: str, default: int, *, least: int = 0) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < least:
        raise refusal(name, f"a whole number of at least {least}")
    return int(value)


def number(name: str, default: float, *, least: float = 0, most: float = 1e9) -> float:
    value = text(name, str(default))
    if not re.fullmatch(r"\d*\.?\d+", value) or not least <= float(value) <= most:
        raise refusal(name, f"a number from {least:g} to {most:.0f}")
    return float(value)


def size(name: str, default: int) -> int:
    """Read a number of bytes, as in 1048576, 500GB or 2TiB."""
    match = _SIZE.fullmatch(text(name, str(default)))
    if match is None:
        raise refusal(name, "a size such as 1048576, 500GB or 2TiB")
    amount, prefix, binary = match.groups()
    power = "KMGT".index(prefix.upper()) + 1 if prefix else 0
    return int(float(amount) * (1024 if binary else 1000) ** power)


def refusal(name: str, expected: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(f"{name} is {text(name)!r}, but must be {expected}.")


def data_folder() -> Path:
    """Find the data folder and create it. The default does not depend on the working directory."""
    user_data = Path(text("XDG_DATA_HOME", "~/.local/share"))
    default = PACKAGE.parent / "data" if IN_CHECKOUT else user_data / "metaboport"
    folder = Path(text("METABOPORT_DATA", str(default))).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot create the data folder {folder}: {error.strerror}. Set METABOPORT_DATA to another."
        ) from error
    return folder


def stored_secret(path: Path) -> str:
    """Read the secret at `path`, generating it on first use."""
    if not path.exists():
        # Processes that start together must agree, and a link appears whole or not at all.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            os.fsync(draft.fileno())
            try:
                os.link(draft.name, path)
            except FileExistsError:
                pass
            except OSError:  # A file system without links.
                path.touch(mode=0o600)
                path.write_text(Path(draft.name).read_text())
    return path.read_text().strip()
