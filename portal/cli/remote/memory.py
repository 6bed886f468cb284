"""Remembers which draft a set of paths went to, so that the same command continues it."""

import hashlib
import json
import os
from collections.abc import Sequence
from pathlib import Path
from uuid import UUID

from portal.cli.remote.options import note


class Memory:
    def __init__(self, server: str, user: int, kind: str, paths: Sequence[Path]) -> None:
        key = json.dumps([server, user, kind, sorted(str(path.resolve()) for path in paths)])
        state = Path(os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state"))  # noqa: PTH111
        self._file = state / "metaboport" / "drafts" / f"{hashlib.sha256(key.encode()).hexdigest()}.json"

    def recall(self, title: str | None) -> UUID | None:
        """The same files under another title are another submission."""
        try:
            known = json.loads(self._file.read_text())
            is_another = title and known["title"] and title != known["title"]
            return None if is_another else UUID(known["id"])
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def keep(self, submission_id: str, title: str | None) -> None:
        try:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            self._file.write_text(json.dumps({"id": submission_id, "title": title}))
        except OSError as error:
            advice = f"To go on later, add --submission {submission_id}"
            note(f"Cannot write {self._file} ({error.strerror}). {advice}")
