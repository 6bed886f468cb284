from django.contrib.auth.models import AnonymousUser
from django.urls import resolve

from portal.accounts.tokens import create_token
from portal.operations.models import RequestCount
from portal.operations.throttle import ApiThrottle

ONE = "/api/v1/submissions/00000000-0000-0000-0000-000000000000"


def request_of(rf, user=None, method="GET", path="/api/v1/submissions", address="127.0.0.1"):
    request = rf.generic(method, path, REMOTE_ADDR=address)
    request.user, request.resolver_match = user or AnonymousUser(), resolve(path)
    return request


def test_the_limit_holds_across_processes_for_one_user_and_one_minute(rf, settings, researcher, curator):
    settings.METABOPORT_API_REQUESTS_PER_MINUTE = 1000
    now = [600.0]
    processes = [ApiThrottle(lambda: now[0]) for _ in range(3)]
    request = request_of(rf, researcher)
    allowed = [processes[number % 3].allow_request(request) for number in range(1200)]
    assert all(allowed[:1000]) and not any(allowed[1060:])
    assert processes[0].allow_request(request_of(rf, curator))

    now[0] += 120
    assert all(processes[0].allow_request(request) for _ in range(10))
    assert [row.count for row in RequestCount.objects.all()] == [10]


def test_visitors_count_by_address_and_by_ipv6_network(rf, settings, db):
    settings.METABOPORT_API_REQUESTS_PER_MINUTE = 1
    throttle = ApiThrottle(lambda: 600)
    addresses = ["192.0.2.1", "192.0.2.2", "192.0.2.1", "2001:db8::1", "2001:db8::2", "2001:db8:1::1"]
    allowed = [throttle.allow_request(request_of(rf, address=address)) for address in addresses]
    assert allowed == [True, True, False, True, False, True]


def test_moving_files_is_not_counted(rf, settings, researcher):
    settings.METABOPORT_API_REQUESTS_PER_MINUTE = 1
    throttle = ApiThrottle(lambda: 600)
    moves = [("POST", "/uploads"), ("PATCH", f"/uploads/{ONE[-36:]}"), ("GET", "/files/raw/a.mzML")]
    assert all(
        throttle.allow_request(request_of(rf, researcher, method, ONE + path)) for method, path in moves * 3
    )


def test_the_api_says_when_to_try_again(client, settings, make_user):
    settings.METABOPORT_API_REQUESTS_PER_MINUTE = 2
    # An id of its own, since the process remembers whom it has refused this minute.
    headers = {"Authorization": f"Bearer {create_token(make_user(pk=999_999), 'test')}"}
    answers = [client.get("/api/v1/submissions", headers=headers) for _ in range(6)]
    refusal = next(answer for answer in answers if answer.status_code == 429)
    assert answers[0].status_code == 200
    assert 1 <= int(refusal["Retry-After"]) <= 60
    assert "2 requests a minute" in refusal.json()["detail"]
