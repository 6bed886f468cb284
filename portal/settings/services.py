"""Database, broker, file storage and mail: each embedded, unless a variable names a server."""

from typing import Any
from urllib.parse import unquote, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from portal.settings.environment import env
from portal.settings.site import (
    METABOPORT_DATA,
    METABOPORT_HOST,
    METABOPORT_SWEEP_SECONDS,
    METABOPORT_WEB_THREADS,
    METABOPORT_WEB_TRANSFERS,
)


def _database() -> dict[str, Any]:
    url = env.str("DATABASE_URL", "")
    if url and not url.startswith(("postgres://", "postgresql://", "sqlite://")):
        # The value is left out of the message, since it may hold a password.
        raise ImproperlyConfigured("DATABASE_URL must begin with postgresql:// or sqlite://.")
    database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3"}
    database.update(dj_database_url.parse(url) if url else {"NAME": METABOPORT_DATA / "db.sqlite3"})
    if database["ENGINE"].endswith("sqlite3"):
        # A deferred transaction that goes on to write fails at once, whatever the timeout.
        database["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 280,
            "init_command": "PRAGMA journal_mode=WAL",
        }
    else:
        # psycopg also counts the time that its thread waits for a core, which on a busy site is seconds.
        database["OPTIONS"] = {"connect_timeout": 30, **database.get("OPTIONS", {})}
    return {**database, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}


DATABASES = {"default": _database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# In the database, so that sign-in limits hold across processes and outlive the broker.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "portal_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}


def _file_storage(endpoint: str | None) -> dict[str, Any]:
    bucket = env.str("METABOPORT_S3_BUCKET", "")
    if not bucket:
        return {
            "BACKEND": "django.core.files.storage.FileSystemStorage",
            "OPTIONS": {"location": METABOPORT_DATA / "files", "allow_overwrite": True},
        }
    from boto3.s3.transfer import TransferConfig
    from botocore.config import Config

    config = Config(
        connect_timeout=5,
        read_timeout=120,
        # All threads of a process share one client.
        max_pool_connections=METABOPORT_WEB_THREADS + METABOPORT_WEB_TRANSFERS,
        signature_version="s3v4",
        retries={"mode": "standard", "max_attempts": 3},
        s3={"addressing_style": "path" if endpoint else "auto"},
        # Many stores other than Amazon's do not know the newer checksum headers.
        request_checksum_calculation="when_required",
        response_checksum_validation="when_required",
    )
    return {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {
            "bucket_name": bucket,
            "endpoint_url": endpoint,
            "client_config": config,
            "querystring_expire": 300,
            # `save` is given only small objects, for which starting threads costs more than it gains.
            "transfer_config": TransferConfig(use_threads=False),
        },
    }


STORAGES = {
    "default": _file_storage(env.str("METABOPORT_S3_ENDPOINT", "") or None),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if env.str("METABOPORT_S3_BUCKET", "") and env.str("METABOPORT_S3_PUBLIC_ENDPOINT", ""):
    # The host is signed too, so addresses for browsers need a client of their own.
    STORAGES["presigned"] = _file_storage(env.str("METABOPORT_S3_PUBLIC_ENDPOINT", ""))

CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if env.str("REDIS_URL", ""):
    CELERY_BROKER_URL = env.str("REDIS_URL", "")
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "socket_connect_timeout": 2,
        "socket_timeout": 5,
        "socket_keepalive": True,
        "max_retries": 0,
    }
    # A busy worker holds no message back from an idle one.
    CELERY_TASK_ACKS_LATE = True
    CELERY_WORKER_PREFETCH_MULTIPLIER = 1
else:
    CELERY_BROKER_URL = "filesystem://localhost"  # kombu warns of an address without a host.
    CELERY_BROKER_TRANSPORT = "portal.broker:FolderTransport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": str(METABOPORT_DATA / "queue"), "polling_interval": 0.05}
    # Each queue has one worker here, and a full prefetch window would stall it for seconds.
    CELERY_WORKER_PREFETCH_MULTIPLIER = 0

# The database records what work is queued, so a message that cannot be sent is not worth a wait.
CELERY_TASK_PUBLISH_RETRY_POLICY = {"max_retries": 1, "interval_start": 0, "interval_step": 0}
CELERY_BROKER_CONNECTION_TIMEOUT = 2
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PROC_ALIVE_TIMEOUT = 60
# In KiB. A process that a huge table has swollen is replaced after its task.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 1 << 20
CELERY_BEAT_SCHEDULE = {
    "sweep": {
        "task": "submissions.core.tasks.sweep",
        "schedule": METABOPORT_SWEEP_SECONDS,
        "options": {"expires": max(60, METABOPORT_SWEEP_SECONDS)},
    }
}

DEFAULT_FROM_EMAIL = env.str("METABOPORT_MAIL_FROM", f"metaboport@{METABOPORT_HOST}")
EMAIL_FILE_PATH = METABOPORT_DATA / "mail"
EMAIL_BACKEND = "portal.mail.FolderBackend"
if env.str("METABOPORT_SMTP_URL", ""):
    _smtp = urlsplit(env.str("METABOPORT_SMTP_URL", ""))
    _ports = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
    if _smtp.scheme not in _ports:
        raise ImproperlyConfigured(
            "METABOPORT_SMTP_URL must begin with smtp://, smtp+starttls:// or smtps://."
        )
    EMAIL_BACKEND = "portal.mail.SmtpBackend"
    EMAIL_HOST = _smtp.hostname
    EMAIL_PORT = _smtp.port or _ports[_smtp.scheme]
    EMAIL_HOST_USER = unquote(_smtp.username or "")
    EMAIL_HOST_PASSWORD = unquote(_smtp.password or "")
    EMAIL_USE_TLS = _smtp.scheme == "smtp+starttls"
    EMAIL_USE_SSL = _smtp.scheme == "smtps"
    EMAIL_TIMEOUT = 10
