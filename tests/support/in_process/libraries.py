"""Libraries in the portal, made from the batches that `tests.support.files.library` builds."""

from django.test import Client

from tests.support.files.library import two_compounds
from tests.support.in_process import portal


def as_bytes(files):
    return {name: data if isinstance(data, bytes) else data.encode() for name, data in files.items()}


def draft(owner, files=None, title="A library"):
    """By default with caffeine and creatine."""
    return portal.make_draft(owner, "library", as_bytes(two_compounds() if files is None else files), title)


def names(version):
    return [spectrum.annotation.name for spectrum in version.spectra.all()]


def address(version, page=""):
    return f"/submissions/{version.submission_id}/{page}"


def client_of(user):
    client = Client()
    client.force_login(user)
    return client
