"""The one check against saving over a change that the user has not seen, for pages and the API alike."""

import hashlib
import json
from typing import Any

from submissions.core.refusals import Conflict


class StaleEdit(Conflict):
    """What the user edited has changed since they loaded it."""


def fingerprint(value: Any) -> int:
    """A revision number for a JSON value that has none of its own. A browser holds it exactly."""
    return int(hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12], 16)


def require_unchanged(seen: int | None, current: int, subject: str, advice: str) -> None:
    """Refuse unless the revision that the user saw is the current one. None means that they gave none."""
    if seen is not None and seen != current:
        raise StaleEdit(f"{subject} changed meanwhile. {advice}")
