import json
import zipfile
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from portal.accounts.models import User
from portal.operations.backup import rows
from portal.operations.backup.restore import CannotRestore, restore_backup
from portal.operations.backup.verify import find_damage
from portal.operations.backup.write import write_backup
from submissions.core.models import Submission, Version
from submissions.core.services import drafts, holds, sharing, workflow
from submissions.files.models import Blob, Upload
from submissions.files.storage.blobs import blob_key, read_blob, save_blob
from submissions.files.storage.objects import objects, put
from submissions.files.uploads import receiving, removal
from tests.support.in_process.portal import accept, make_draft, publish, send, settle, upload

pytestmark = pytest.mark.django_db(transaction=True)


def quiet(done, total):
    pass


def on_first_byte(action):
    """A progress callback that changes the site in the middle of a backup."""
    pending = [action]
    return lambda done, total: pending and pending.pop()()


def all_rows():
    models = rows.models_after(rows.applied_migrations())
    return {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in models}


def all_objects():
    store = objects()
    keys = [key for folder in ("blobs", "indexes", "chunks") for key, _ in store.list(folder)]
    return {key: b"".join(store.open(key)) for key in keys}


def wipe():
    call_command("flush", interactive=False)
    for key in all_objects():
        objects().delete(key)


def damage():
    return list(find_damage(list(Blob.objects.values_list("sha256", "size")), quiet))


def restore(path, replace=False):
    return restore_backup(path, replace=replace, progress=quiet)


def rewritten(path, changes):
    """A copy of the backup with some members replaced or added."""
    copy = path.with_name("rewritten.zip")
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name, data in ({name: source.read(name) for name in source.namelist()} | changes).items():
            target.writestr(name, data)
    return copy


@pytest.fixture
def path(tmp_path):
    return tmp_path / "site.zip"


@pytest.fixture
def draft(researcher):
    return make_draft(researcher, files={"notes.txt": b"some notes"})


def test_every_row_and_object_comes_back_and_work_goes_on(path, researcher, curator, draft):
    publish(make_draft(researcher, title='Żółć, "quoted"\nand broken'), curator)
    half = receiving.begin_upload(researcher, draft, name="half.bin", size=6)
    receiving.receive(researcher, half, 0, iter([b"abc"]))
    before = all_rows(), all_objects()
    assert any(key.startswith("indexes/") for key in before[1])

    write_backup(path, quiet)
    assert path.stat().st_mode & 0o077 == 0
    wipe()
    restore(path)
    assert (all_rows(), all_objects()) == before

    receiving.receive(researcher, half, 3, iter([b"def"]))
    settle(draft)
    assert read_blob(draft.files.get(path="half.bin").sha256) == b"abcdef"


def test_an_upload_that_is_unpacked_during_the_backup_is_not_lost(path, researcher, draft):
    upload = receiving.begin_upload(researcher, draft, name="late.bin", size=9)
    for offset, piece in ((0, b"abc"), (3, b"def"), (6, b"ghi")):
        receiving.receive(researcher, upload, offset, iter([piece]))
    assert write_backup(path, on_first_byte(lambda: settle(draft))).damaged == []
    assert not list(objects().list("chunks"))

    wipe()
    restore(path)
    settle(draft)
    assert read_blob(draft.files.get(path="late.bin").sha256) == b"abcdefghi"


def test_what_is_deleted_during_the_backup_is_no_damage(path, researcher, draft):
    send(draft, "kept.bin", b"kept")
    unwanted = send(draft, "unwanted.bin", b"unwanted")
    unused = save_blob(b"unused")
    Blob.objects.filter(pk=unused.pk).update(unused_since=timezone.now() - timedelta(days=30))

    def clean_up():
        objects().delete(unwanted.chunks.get().object_key)
        removal.cancel_upload(researcher, unwanted)
        objects().delete(blob_key(unused.pk))
        Blob.objects.filter(pk=unused.pk).delete()

    assert write_backup(path, on_first_byte(clean_up)).damaged == []
    wipe()
    restore(path)
    settle(draft)
    assert sorted(Upload.objects.values_list("name", flat=True)) == ["kept.bin", "notes.txt"]
    assert damage() == []


def test_a_site_with_data_is_replaced_only_on_request_and_repeats_no_accession(
    path, researcher, curator, draft
):
    write_backup(path, quiet)
    later = publish(make_draft(researcher), curator).accession
    with pytest.raises(CannotRestore, match="--replace"):
        restore(path)
    assert Submission.objects.count() == 2

    restore(path, replace=True)
    assert list(Submission.objects.all()) == [draft.submission]
    assert publish(make_draft(researcher), curator).accession != later


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (lambda data: data[:-40], "damaged, cut short or no backup"),
        (lambda data: data.replace(b"some notes", b"same notes"), "Bad CRC"),
        (lambda data: data.replace(b"backup.json", b"others.json"), "not a Metaboport backup"),
    ],
)
def test_a_spoilt_backup_changes_nothing(path, draft, spoil, says):
    write_backup(path, quiet)
    path.write_bytes(spoil(path.read_bytes()))
    before = all_rows(), all_objects()
    with pytest.raises(CannotRestore, match=says):
        restore(path, replace=True)
    assert (all_rows(), all_objects()) == before


def test_a_newer_backup_and_a_key_outside_the_storage_are_refused(path, db):
    write_backup(path, quiet)
    manifest = json.loads(zipfile.ZipFile(path).read("backup.json"))
    manifest["migrations"].append(["core", "9999_later"])
    with pytest.raises(CannotRestore, match="newer release"):
        restore(rewritten(path, {"backup.json": json.dumps(manifest)}))
    with pytest.raises(CannotRestore, match="does not belong"):
        restore(rewritten(path, {"objects/blobs/../../outside": b"x"}))


@pytest.mark.slow
def test_a_backup_of_an_older_schema_is_migrated(path, researcher, draft):
    """allauth's sixth migration lowers the case of addresses."""
    researcher.emailaddress_set.update(email="Researcher@Example.org")
    call_command("migrate", "account", "0005", verbosity=0)
    try:
        write_backup(path, quiet)
    finally:
        call_command("migrate", verbosity=0)
    wipe()
    restore(path)
    assert User.objects.with_verified_email("researcher@example.org") == researcher
    assert read_blob(draft.files.get().sha256) == b"some notes"


@pytest.mark.parametrize(
    ("stored", "problem"),
    [
        (None, "is missing"),
        (b"some", "has 4 bytes instead of 10"),
        (b"same notes", "does not match its SHA-256"),
    ],
)
def test_damage_is_named_by_verify_and_by_backup_and_fixed_by_restore(path, draft, stored, problem):
    key = blob_key(draft.files.get().sha256)
    write_backup(path, quiet)
    assert damage() == []

    put(key, stored) if stored else objects().delete(key)
    (found,) = damage()
    assert (found.key, found.problem, found.uses) == (key, problem, [f"{draft.submission_id}: 'notes.txt'"])
    assert write_backup(path.with_name("later.zip"), quiet).damaged == [key]

    restore(path, replace=True)
    assert damage() == []


@pytest.mark.parametrize("is_started", [False, True])
def test_a_restored_backup_gives_no_version_number_to_other_bytes(researcher, curator, path, is_started):
    first = publish(make_draft(researcher), curator)
    second = drafts.start_new_version(researcher, first) if is_started else None
    write_backup(path, quiet)
    second = second or drafts.start_new_version(researcher, first)
    upload(second, {"notes.txt": b"what was cited"})
    assert publish(second, curator).versioned_accession == "MTBP1.2"

    restore(path, replace=True)
    current = Version.objects.get(is_current=True)
    again = current if is_started else drafts.start_new_version(researcher, current)
    upload(again, {"notes.txt": b"other bytes"})
    assert publish(again, curator).versioned_accession == "MTBP1.3"


def test_a_restored_backup_undoes_no_withdrawal_postponement_or_revocation(researcher, curator, path, client):
    public, held = publish(make_draft(researcher), curator), accept(make_draft(researcher), curator)
    soon = timezone.localdate() + timedelta(days=2)
    holds.set_hold_date(researcher, held, soon)
    link, address = sharing.create_reviewer_link(researcher, held)
    write_backup(path, quiet)
    workflow.act(researcher, public, "withdraw", comment="Consent was withdrawn.")
    holds.set_hold_date(researcher, held, soon + timedelta(days=300))
    sharing.revoke_reviewer_link(researcher, held, link.pk)

    restore(path, replace=True)
    assert "Consent was withdrawn." in client.get("/records/MTBP1").text
    assert client.get("/api/v1/public").json()["count"] == 0
    assert Version.objects.get(pk=held.pk).hold_until == soon + timedelta(days=300)
    assert client.get(address).status_code == 404
