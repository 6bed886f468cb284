"""Why a service says no. The message is for the user; pages and the API both show it."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from submissions.core.models import Version


class Refusal(Exception):
    status = 400


class NotFound(Refusal):
    """The thing asked for does not exist, or the caller may not know that it does."""

    status = 404

    def __init__(self, message: str = "Not found.") -> None:
        super().__init__(message)


class Withdrawn(NotFound):
    """The record was public, and only a notice is left."""

    def __init__(self, version: "Version") -> None:
        super().__init__("This record was withdrawn.")
        self.version = version


class Forbidden(Refusal):
    """The caller can see it, but the action is not theirs."""

    status = 403


class Conflict(Refusal):
    """The state, the report or somebody else's edit forbids the action."""

    status = 409


class TooLarge(Refusal):
    status = 413


class Invalid(Refusal):
    """What the caller sent makes no sense."""

    status = 422


class OutOfSpace(Refusal):
    status = 507
