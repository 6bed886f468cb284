"""Schemathesis on every operation, with real submissions behind the ids so that it gets past the 404s."""

import os
from contextlib import contextmanager

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from hypothesis.internal.conjecture import providers
from schemathesis.checks import not_a_server_error
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi import checks

from portal.accounts.tokens import create_token
from submissions.core.models import Job
from submissions.core.services import drafts, ownership, sharing
from submissions.files.uploads.receiving import begin_upload
from submissions.groups.methods import save_method
from submissions.libraries.search.files import start_search
from submissions.review import comments
from tests.support.files.deposits import complete_draft
from tests.support.files.library import mgf, scan
from tests.support.in_process.client import Api
from tests.support.in_process.groups import lab_of
from tests.support.in_process.portal import publish, settle, submit

pytestmark = pytest.mark.django_db
EXAMPLES = int(os.environ.get("METABOPORT_TEST_API_EXAMPLES", 6))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
    checks.negative_data_rejection,
]
schemathesis.serializer.alias("application/offset+octet-stream", "application/octet-stream")
KIND_OF_TAG = {"Spectral libraries": "library", "Peak tables and matrices": "peak-tables"}


@pytest.fixture(autouse=True)
def _repeatable(monkeypatch, settings):
    settings.METABOPORT_API_REQUESTS_PER_MINUTE = 0
    # Hypothesis also draws from the constants in whichever modules the tests before have imported.
    monkeypatch.setattr(providers, "_get_local_constants", providers.Constants)


def parts_of(version):
    owner, spectrum = version.submission.owner, version.spectra.first()
    thread = comments.start_thread(owner, version, "A remark.")
    return {
        "submission_id": version.submission_id,
        "path": version.files.order_by("-size").first().path,
        "table_id": version.tables.first().pk,
        "thread_id": thread.pk,
        "comment_id": thread.comments.get().pk,
        "revision": 0,
        "coauthor_id": sharing.invite(owner, version, "invited@example.org")[0].pk,
        "link_id": sharing.create_reviewer_link(owner, version)[0].pk,
        "key": spectrum.key if spectrum else begin_upload(owner, version, name="more.zip", size=10_000).key,
    }


def callers_of(kind, owner, admin):
    """A token and real path parameters for the owner of a new version's draft, and for an admin."""
    public = publish(complete_draft(owner, kind), admin)
    draft = drafts.start_new_version(owner, public)
    drafts.update_details(owner, draft, title="Another title")
    settle(draft)
    waiting = complete_draft(owner, kind)
    parts = [parts_of(draft), parts_of(waiting)]
    submit(waiting)
    tokens = [create_token(user, "tests") for user in (owner, admin)]
    group = lab_of(owner, admin, name=f"Lab of {kind}")
    ownership.set_group(owner, draft, group.pk)
    search = start_search(owner, "a.mgf", mgf(scan()))
    settle(draft)
    common = {
        "group_id": group.pk,
        "membership_id": group.memberships.last().pk,
        "method_id": save_method(owner, group, kind="instrument", name="LC", values={"Instrument": "X"}).pk,
        "search_id": search.pk,
        "accession": public.accession,
        "reference": f"{public.accession}-000001",
        "user_id": owner.pk,
        "token_id": owner.tokens.first().pk,
        "job_id": Job.objects.create(task="check", queue="celery", subject=kind, failed=True).pk,
    }
    return [(token, own | common) for token, own in zip(tokens, parts, strict=True)]


@contextmanager
def undone():
    # As in Django's own client: closing the connection would end the test's transaction.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    try:
        with transaction.atomic():
            yield
            transaction.set_rollback(True)
    finally:
        for signal in (signals.request_started, signals.request_finished):
            signal.connect(close_old_connections)


def cases_of(operation):
    cases = []
    for mode in schemathesis.GenerationMode:
        options = {"database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}

        @settings(max_examples=EXAMPLES, derandomize=True, phases=[Phase.generate], **options)
        @given(operation.as_strategy(mode))
        def collect(case):
            cases.append(case)

        try:
            collect()
        except (Unsatisfiable, schemathesis.core.control.SkipTest):
            # An operation that takes nothing cannot be called wrongly.
            assert mode is schemathesis.GenerationMode.NEGATIVE
    return cases


@pytest.mark.slow
@pytest.mark.timeout(1500)
def test_no_server_error_and_no_departure_from_the_schema(researcher, admin):
    schema, app = schemathesis.openapi.from_dict(Api()("GET", "/openapi.json")), WSGIHandler()
    # The test gives the token. tus has statuses of its own for a wrong version or checksum.
    schema.config.generation.update(with_security_parameters=False)
    rejection = schema.config.checks.negative_data_rejection
    rejection.expected_statuses = [*rejection.expected_statuses, "412", "413", "460"]
    callers = {kind: callers_of(kind, researcher, admin) for kind in ("study", *KIND_OF_TAG.values())}
    failures, reached = {}, set()

    def send(case, token, chosen):
        with undone():
            answer = case.call(
                app=app, base_url="http://localhost", headers={"Authorization": f"Bearer {token}"}
            )
        if answer.status_code != 404:
            reached.add(case.operation.label)
        try:
            case.validate_response(answer, checks=chosen)
        except FailureGroup as group:
            failures.setdefault(case.operation.label, group.message)

    operations = [result.ok() for result in schema.get_all_operations()]
    for operation in operations:
        kind = KIND_OF_TAG.get(operation.tags[0], "study")
        export = {"name": "mgf" if kind == "library" else "isa-tab"} if "/exports/" in operation.path else {}
        for case in cases_of(operation):
            send(case, callers[kind][0][0], CHECKS)
            generated = dict(case.path_parameters or {})
            # With real ids in their place, a case that was wrong only in its ids is wrong no more.
            location = (
                case.meta.phase.data.parameter_location if case.meta.generation.mode.is_negative else ""
            )
            for token, real in callers[kind]:
                case.path_parameters = {
                    name: str((real | export).get(name, generated[name])) for name in generated
                }
                send(case, token, CHECKS[:-1] if location in ("path", None) else CHECKS)

    assert not failures, "\n\n".join(f"{label}\n{message}" for label, message in failures.items())
    assert {operation.label for operation in operations} - reached == set()


def test_the_queue_takes_an_empty_choice_as_its_schema_says(curator):
    parameters = Api()("GET", "/openapi.json")["paths"]["/api/v1/queue"]["get"]["parameters"]
    choices = {one["name"]: one["schema"]["enum"] for one in parameters if "enum" in one["schema"]}
    assert set(choices) == {"state", "kind", "age", "sort"}
    for name, values in choices.items():
        assert "" in values
        for value in values:
            Api(curator)("GET", f"/queue?{name}={value}", status=200)
        Api(curator)("GET", f"/queue?{name}=other", status=422)
