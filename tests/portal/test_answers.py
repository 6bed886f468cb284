import pytest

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
