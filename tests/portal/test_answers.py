import pytest
from django.core.handlers.wsgi import WSGIHandler

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    "path", ["/accounts/login/", "/no/such/page", "/static/img/logo.svg", "/api/v1/submissions"]
)
def test_every_answer_carries_the_content_security_policy(client, path):
    policy = client.get(path)["Content-Security-Policy"]
    assert "default-src 'self'" in policy and "unsafe" not in policy


def test_unknown_routes_and_methods_of_the_api_answer_in_json(client):
    missing, wrong = client.get("/api/v1/nothing"), client.put("/api/v1/submissions")
    assert (missing.status_code, wrong.status_code) == (404, 405)
    assert "no such route" in missing.json()["detail"]
    assert "method" in wrong.json()["detail"] and "POST" in wrong["Allow"]


def test_head_tells_the_length_and_sends_no_body(rf):
    # Django's test client would drop the body by itself.
    head, get = (WSGIHandler().get_response(ask("/robots.txt")) for ask in (rf.head, rf.get))
    assert (head.content, int(head["Content-Length"])) == (b"", len(get.content))
