"""The API in the test's own process."""

import json

from django.test import Client

from portal.accounts.tokens import create_token


class Api:
    """Calls routes under /api/v1 with the user's token, or with none."""

    def __init__(self, user=None):
        headers = {"Authorization": f"Bearer {create_token(user, 'tests')}"} if user else {}
        self._client = Client(enforce_csrf_checks=True, headers=headers)

    def answer(self, method, route, body=None, **headers):
        data = body if isinstance(body, bytes) else "" if body is None else json.dumps(body)
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        content_type = named.pop("Content-Type", "application/json")
        return self._client.generic(method, f"/api/v1{route}", data, content_type, headers=named)

    def __call__(self, method, route, body=None, *, status=None, **headers):
        """The JSON or the bytes of an answer that has this status, by default any success."""
        answer = self.answer(method, route, body, **headers)
        content = answer.getvalue()
        assert answer.status_code == status if status else answer.status_code < 300, (answer, content)
        if answer.status_code >= 400:
            assert json.loads(content)["detail"]
        is_json = answer["Content-Type"].startswith("application/json") and content
        return json.loads(content) if is_json else content


def route_of(version):
    return f"/submissions/{version.submission_id}"
