"""Bring a site's database and storage up to date. Any number of processes may do so at once."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from submissions.files.storage.objects import objects
from submissions.files.storage.s3 import S3Objects

MIGRATION_LOCK = int.from_bytes(b"MTBPMIGR")


def migrate() -> None:
    with _only_one_migrating():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0)


@contextmanager
def _only_one_migrating() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        try:
            yield
        finally:
            connection.close()
    else:
        with (settings.METABOPORT_DATA / "migrate.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield


def create_bucket() -> None:
    """Create the bucket in a self-hosted store. At Amazon, its region and policy are the operator's."""
    storage: Any = default_storage
    if not getattr(storage, "endpoint_url", None):
        return
    from botocore.exceptions import ClientError

    try:
        storage.connection.meta.client.head_bucket(Bucket=storage.bucket_name)
    except ClientError as error:
        if error.response["Error"]["Code"] not in ("404", "NoSuchBucket"):
            raise
        try:
            storage.bucket.create()
        except ClientError as race:
            if not race.response["Error"]["Code"].startswith("BucketAlready"):
                raise


def check_bucket_policy() -> None:
    if isinstance(store := objects(), S3Objects):
        store.require_listing()
