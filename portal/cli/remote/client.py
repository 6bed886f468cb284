"""Requests to a portal that are tried again where that can help, and fail in one line where not."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import httpx

from portal.cli.remote.options import Failure, front_page, note

Result = TypeVar("Result")

PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
FIRST_PAUSE_SECONDS = 0.5
LONGEST_PAUSE_SECONDS = 60
# A portal that has never answered is more likely mistyped than restarting.
RETRIES_OF_FIRST_CONTACT = 2
PAGE = 10_000


class Setback(Failure):
    """A failure that may pass by itself."""

    def __init__(self, message: str, pause: float = 0) -> None:
        super().__init__(message)
        self.pause = pause


class Refused(Failure):
    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


class Portal:
    """May be used from several threads."""

    def __init__(self, address: str, retries: int, token: str | None = None) -> None:
        self.url = front_page(address)
        self.stopping = threading.Event()
        """Set to make the transfers in other threads give up."""
        self._retries = retries
        self._has_answered = self._is_known = False
        try:
            self._http = httpx.Client(
                base_url=f"{self.url}/api/v1",
                headers={"Authorization": f"Bearer {token}"} if token else {},
                timeout=httpx.Timeout(120, connect=10),
            )
        except httpx.InvalidURL as error:
            raise Failure(f"“{address}” is not a portal's address: {error}", exit_status=2) from None

    def close(self) -> None:
        self._http.close()

    def greet(self) -> None:
        """Make sure, once, that this is a portal, and not some other service that also answers in JSON."""
        if self._is_known:
            return
        try:
            kinds = self.call("GET", "/kinds")
        except Refused as refusal:
            raise refusal if refusal.status == 400 else self._not_a_portal(refusal.status) from None
        if not (isinstance(kinds, dict) and "items" in kinds):
            raise self._not_a_portal(200)
        self._is_known = True

    @contextmanager
    def stream(self, method: str, route: str, **options: Any) -> Iterator[httpx.Response]:
        """One try, whose answer is a success."""
        try:
            with self._http.stream(method, route, **options) as answer:
                if not answer.is_success:
                    answer.read()
                    raise self._failure_of(answer)
                self._has_answered = True
                yield answer
        except httpx.RequestError as error:
            cause = str(error).rstrip(".") or type(error).__name__
            advice = "" if self._has_answered else " Check the address and your network."
            raise Setback(f"Cannot reach {self.url}: {cause}.{advice}") from None

    def request(self, method: str, route: str, **options: Any) -> httpx.Response:
        """One try."""
        with self.stream(method, route, **options) as answer:
            answer.read()
            return answer

    def call(self, method: str, route: str, **options: Any) -> Any:
        """The JSON that the portal answers."""
        answer = self.persist(lambda: self.request(method, route, **options))
        try:
            return answer.json()
        except ValueError:
            raise self._not_a_portal(answer.status_code) from None

    def items(self, route: str) -> list[Any]:
        """All pages of a list."""
        found: list[Any] = []
        while True:
            page = self.call("GET", route, params={"limit": PAGE, "offset": len(found)})
            found += page["items"]
            if not page["items"] or len(found) >= page["count"]:
                return found

    def persist(self, attempt: Callable[[], Result], progress: Callable[[], int] = int) -> Result:
        """Try until it works. The count of tries starts afresh whenever `progress` is at a new height."""
        failures, furthest = 0, progress()
        while True:
            try:
                return attempt()
            except Setback as setback:
                if progress() > furthest:
                    failures, furthest = 0, progress()
                most = self._retries if self._has_answered else min(self._retries, RETRIES_OF_FIRST_CONTACT)
                if failures >= most:
                    raise
                pause = min(max(setback.pause, FIRST_PAUSE_SECONDS * 2**failures), LONGEST_PAUSE_SECONDS)
                failures += 1
                if self._has_answered:
                    note(f"{setback} Trying again in {pause:g} s.")
                if self.stopping.wait(pause):
                    raise

    def _failure_of(self, answer: httpx.Response) -> Failure:
        status = answer.status_code
        try:
            detail = str(answer.json()["detail"])
        except (ValueError, TypeError, KeyError):
            detail = ""
        if answer.is_redirect:
            # Following it would send the token to an address that the user never gave.
            target = answer.url.join(answer.headers.get("Location", "")).copy_with(raw_path=b"/")
            return Failure(f"{self.url} redirects to {target}. If that is the portal, give it as --server.")
        if not (detail or self._has_answered or status in PASSING_STATUSES):
            return self._not_a_portal(status)
        self._has_answered |= bool(detail)
        message = detail or f"{self.url} answers {status} {answer.reason_phrase}."
        if status in PASSING_STATUSES:
            pause = answer.headers.get("Retry-After", "")
            return Setback(message, int(pause) if pause.isdecimal() else 0)
        if status == 401:
            message = (
                f"{self.url} does not accept the token in METABOPORT_TOKEN. "
                "Sign in there and make a new one under API tokens."
            )
        return Refused(message, status)

    def _not_a_portal(self, status: int) -> Failure:
        said = "something else" if status == 200 else f"{status} {httpx.codes.get_reason_phrase(status)}"
        return Failure(f"{self.url} is not a Metaboport site: it answers {said}. Check the address.")
