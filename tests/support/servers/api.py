"""Using a running site through its API, with the real tus client."""

import io

from tusclient.client import TusClient

from tests.support.servers.processes import wait_until


def create(api, kind="study", title="A title"):
    answer = api.post("/submissions", json={"kind": kind, "title": title})
    assert answer.status_code == 201, answer.text
    return answer.json()["id"]


def uploader(api, submission, name, data, **options):
    url = f"{str(api.base_url).rstrip('/')}/submissions/{submission}/uploads"
    client = TusClient(url, headers={"Authorization": api.headers["Authorization"]})
    stream = io.BytesIO(data) if isinstance(data, bytes) else data
    return client.uploader(file_stream=stream, metadata={"filename": name}, **options)


def upload(api, submission, files):
    """Upload the files, and return the report."""
    for name, data in files.items():
        uploader(api, submission, name, data).upload()
    return report(api, submission)


def report(api, submission, seconds=120):
    def finished():
        answer = api.get(f"/submissions/{submission}/report")
        assert answer.status_code in (200, 202), answer.text
        return answer.json() if answer.status_code == 200 else None

    return wait_until(finished, "the report", seconds)


def act(api, submission, action, comment=""):
    answer = api.post(f"/submissions/{submission}/actions/{action}", json={"comment": comment})
    assert answer.status_code == 200, answer.text
    return answer.json()
