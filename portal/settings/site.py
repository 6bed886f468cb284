"""Metaboport's own settings."""

import dataclasses
import re
from urllib.parse import urlsplit

from portal.settings import environment as env
from validators.limits import DEFAULT_LIMITS, Limits


def _limit(field: str) -> int:
    name, default = f"METABOPORT_MAX_{field.upper()}", getattr(DEFAULT_LIMITS, field)
    return env.size(name, default) if field.endswith("_bytes") else env.integer(name, default)


METABOPORT_DATA = env.data_folder()
METABOPORT_SITE_NAME = env.text("METABOPORT_SITE_NAME", "Metaboport")

_address = METABOPORT_DATA / "address"  # Where `metaboport serve` last ran.
_last_url = _address.read_text() if _address.is_file() else ""
METABOPORT_URL = env.text("METABOPORT_URL", _last_url or "http://127.0.0.1:8000").rstrip("/")
if not re.fullmatch(r"https?://[^/\s]+", METABOPORT_URL):
    raise env.refusal("METABOPORT_URL", "an address without a path, such as https://data.example.org")
METABOPORT_HOST = urlsplit(METABOPORT_URL).hostname or ""

METABOPORT_ACCESSION_PREFIX = env.text("METABOPORT_ACCESSION_PREFIX", "MTBP")
if not re.fullmatch(r"[A-Z]{1,12}", METABOPORT_ACCESSION_PREFIX):
    raise env.refusal("METABOPORT_ACCESSION_PREFIX", "1 to 12 capital letters")

METABOPORT_LIMITS = Limits(**{field.name: _limit(field.name) for field in dataclasses.fields(Limits)})
METABOPORT_QUOTA_BYTES: int | None = env.size("METABOPORT_QUOTA_BYTES", 0) or None
METABOPORT_MIN_FREE_DISK = env.number("METABOPORT_MIN_FREE_DISK", 0.05, most=1)
METABOPORT_GRACE_SECONDS = env.integer("METABOPORT_GRACE_SECONDS", 7 * 24 * 3600)
METABOPORT_LEASE_SECONDS = env.integer("METABOPORT_LEASE_SECONDS", 30, least=1)
METABOPORT_CHECK_SECONDS = env.integer("METABOPORT_CHECK_SECONDS", 3600, least=1)
METABOPORT_STALL_SECONDS = env.integer("METABOPORT_STALL_SECONDS", 60, least=1)
METABOPORT_SWEEP_SECONDS = env.number("METABOPORT_SWEEP_SECONDS", 10, least=0.1)
METABOPORT_PROXIES = env.integer("METABOPORT_PROXIES", 0)
METABOPORT_API_REQUESTS_PER_MINUTE = env.integer("METABOPORT_API_REQUESTS_PER_MINUTE", 3000)
METABOPORT_METRICS_TOKEN = env.text("METABOPORT_METRICS_TOKEN")
METABOPORT_SIGNUP = env.choice("METABOPORT_SIGNUP", ("open", "closed"), "open")

METABOPORT_WEB_PROCESSES = env.integer("METABOPORT_WEB_PROCESSES", 2, least=1)
METABOPORT_WEB_THREADS = env.integer("METABOPORT_WEB_THREADS", 32, least=1)
METABOPORT_CHECK_PROCESSES = env.integer("METABOPORT_CHECK_PROCESSES", 2, least=1)
METABOPORT_UNPACK_PROCESSES = env.integer("METABOPORT_UNPACK_PROCESSES", 2, least=1)
METABOPORT_DERIVE_PROCESSES = env.integer("METABOPORT_DERIVE_PROCESSES", 2, least=1)
