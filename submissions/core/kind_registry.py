"""The registered kinds by name. It stands apart from `kinds`, which imports the models that need it."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from submissions.core.kinds import SubmissionKind

registered: dict[str, "SubmissionKind"] = {}
