"""Metaboport's own settings."""

import dataclasses
from urllib.parse import urlsplit

from environs import validate

from portal.settings.environment import data_folder, env
from validators.limits import DEFAULT_LIMITS, Limits

_POSITIVE, _NOT_NEGATIVE = validate.Range(min=1), validate.Range(min=0)
_ADDRESS = validate.Regexp(
    r"https?://[^/\s]+/*$", error="Must be an address without a path, such as https://data.example.org."
)
_PREFIX = validate.Regexp(r"[A-Z]{1,12}$", error="Must be 1 to 12 capital letters.")


def _limit(field: str) -> int:
    name, default = f"METABOPORT_MAX_{field.upper()}", getattr(DEFAULT_LIMITS, field)
    return int(
        env.size(name, default)
        if field.endswith("_bytes")
        else env.int(name, default, validate=_NOT_NEGATIVE)
    )


METABOPORT_DATA = data_folder()
METABOPORT_SITE_NAME = env.str("METABOPORT_SITE_NAME", "Metaboport")

_address = METABOPORT_DATA / "address"  # Where `metaboport serve` last ran.
_last_url = _address.read_text() if _address.is_file() else ""
METABOPORT_URL = env.str("METABOPORT_URL", _last_url or "http://127.0.0.1:8000", validate=_ADDRESS).rstrip(
    "/"
)
METABOPORT_HOST = urlsplit(METABOPORT_URL).hostname or ""

METABOPORT_ACCESSION_PREFIX = env.str("METABOPORT_ACCESSION_PREFIX", "MTBP", validate=_PREFIX)

METABOPORT_LIMITS = Limits(**{field.name: _limit(field.name) for field in dataclasses.fields(Limits)})
METABOPORT_QUOTA_BYTES: int | None = env.size("METABOPORT_QUOTA_BYTES", 0) or None
METABOPORT_MIN_FREE_DISK = env.float("METABOPORT_MIN_FREE_DISK", 0.05, validate=validate.Range(0, 1))
METABOPORT_GRACE_SECONDS = env.int("METABOPORT_GRACE_SECONDS", 7 * 24 * 3600, validate=_NOT_NEGATIVE)
METABOPORT_LEASE_SECONDS = env.int("METABOPORT_LEASE_SECONDS", 30, validate=_POSITIVE)
METABOPORT_CHECK_SECONDS = env.int("METABOPORT_CHECK_SECONDS", 3600, validate=_POSITIVE)
METABOPORT_STALL_SECONDS = env.int("METABOPORT_STALL_SECONDS", 60, validate=_POSITIVE)
METABOPORT_SWEEP_SECONDS = env.float("METABOPORT_SWEEP_SECONDS", 10.0, validate=validate.Range(min=0.1))
METABOPORT_PROXIES = env.int("METABOPORT_PROXIES", 0, validate=_NOT_NEGATIVE)
METABOPORT_API_REQUESTS_PER_MINUTE = env.int(
    "METABOPORT_API_REQUESTS_PER_MINUTE", 3000, validate=_NOT_NEGATIVE
)
METABOPORT_METRICS_TOKEN = env.str("METABOPORT_METRICS_TOKEN", "")
METABOPORT_SIGNUP: str = env.choice("METABOPORT_SIGNUP", "open", options=("open", "closed"))

METABOPORT_WEB_PROCESSES = env.int("METABOPORT_WEB_PROCESSES", 2, validate=_POSITIVE)
METABOPORT_WEB_THREADS = env.int("METABOPORT_WEB_THREADS", 32, validate=_POSITIVE)
METABOPORT_WEB_TRANSFERS = env.int("METABOPORT_WEB_TRANSFERS", 512, validate=_POSITIVE)
METABOPORT_CHECK_PROCESSES = env.int("METABOPORT_CHECK_PROCESSES", 2, validate=_POSITIVE)
METABOPORT_UNPACK_PROCESSES = env.int("METABOPORT_UNPACK_PROCESSES", 2, validate=_POSITIVE)
METABOPORT_DERIVE_PROCESSES = env.int("METABOPORT_DERIVE_PROCESSES", 2, validate=_POSITIVE)

_DOI_PREFIX = validate.Regexp(r"(10\.[0-9]{4,9})?$", error="Must be a DOI prefix, such as 10.1234.")
METABOPORT_DATACITE_USER = env.str("METABOPORT_DATACITE_USER", "")
METABOPORT_DATACITE_PASSWORD = env.str("METABOPORT_DATACITE_PASSWORD", "")
METABOPORT_DATACITE_PREFIX = env.str("METABOPORT_DATACITE_PREFIX", "", validate=_DOI_PREFIX)
METABOPORT_DATACITE_URL = env.str("METABOPORT_DATACITE_URL", "https://api.datacite.org")
METABOPORT_USAGE_SECONDS = env.int("METABOPORT_USAGE_SECONDS", 60, validate=_POSITIVE)
