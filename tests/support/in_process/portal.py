"""Takes submissions through the real services and jobs in the test's own process, with no server."""

from django.utils.http import parse_header_parameters

from submissions.core.jobs.runner import run_all
from submissions.core.services import drafts, workflow
from submissions.core.services.reports import latest_report
from submissions.files.uploads import receiving
from tests.support.environment import ROOT


def example_files(kind):
    folder = ROOT / "examples" / kind
    files = sorted(path for path in folder.rglob("*") if path.is_file() and path.name != "README.md")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def send(version, name, data, user=None):
    """Upload one file, leaving its work queued."""
    user = user or version.submission.owner
    upload = receiving.begin_upload(user, version, name=name, size=len(data))
    receiving.receive(user, upload, 0, iter([data]))
    return upload


def settle(version):
    """Do all queued work, and return the report."""
    run_all()
    version.refresh_from_db()
    return latest_report(version)


def upload(version, files):
    for name, data in files.items():
        send(version, name, data)
    return settle(version)


def make_draft(owner, kind="study", files=None, title="A title"):
    """A checked draft that holds `files`, by default the kind's example."""
    version = drafts.create_submission(owner, kind=kind, title=title)
    upload(version, example_files(kind) if files is None else files)
    return version


def submit(version):
    workflow.act(version.submission.owner, version, "submit")
    return version


def accept(version, decider):
    workflow.act(decider, submit(version), "accept")
    return version


def publish(version, decider):
    if accept(version, decider).state == "accepted":
        workflow.act(version.submission.owner, version, "release")
    settle(version)
    return version


def download_name(answer):
    return parse_header_parameters(answer["Content-Disposition"])[1]["filename"]
