"""The environment that settings are read from, the data folder, and the generated secret key."""

import os
import re
import secrets
import tempfile
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from environs import Env, ValidationError, validate

PACKAGE = Path(__file__).resolve().parent.parent
IN_CHECKOUT = (PACKAGE.parent / "manage.py").is_file()

_SIZE = re.compile(r"(\d+(?:\.\d+)?)\s*(?:([KMGT])(i?))?B?", re.IGNORECASE)

# Compose passes a variable without a value as an empty one, which must count as unset.
for _name in list(os.environ):
    if _name.startswith(("METABOPORT_", "DATABASE_URL", "REDIS_URL", "XDG_DATA_HOME")):
        os.environ[_name] = os.environ[_name].strip()
        if not os.environ[_name]:
            del os.environ[_name]

env = Env()


@env.parser_for("size")
def parse_size(text: str | int) -> int:
    """A number of bytes, as in 1048576, 500GB or 2TiB."""
    match = _SIZE.fullmatch(str(text))
    if match is None:
        raise ValidationError("Must be a size such as 1048576, 500GB or 2TiB.")
    amount, prefix, binary = match.groups()
    power = "KMGT".index(prefix.upper()) + 1 if prefix else 0
    return int(float(amount) * (1024 if binary else 1000) ** power)


@env.parser_for("choice")
def parse_choice(text: str, options: tuple[str, ...]) -> str:
    """One of the options, in any letter case."""
    return str(validate.OneOf(options)(text.lower()))


def data_folder() -> Path:
    """Find the data folder and create it. The default does not depend on the working directory."""
    user_data = Path(env.str("XDG_DATA_HOME", "~/.local/share"))
    default = PACKAGE.parent / "data" if IN_CHECKOUT else user_data / "metaboport"
    folder = Path(env.str("METABOPORT_DATA", str(default))).expanduser().resolve()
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
