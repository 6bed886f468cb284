"""Middleware, templates, static files and HTTP security."""

from portal.settings.environment import IN_CHECKOUT, PACKAGE, env, stored_secret
from portal.settings.site import METABOPORT_DATA, METABOPORT_HOST, METABOPORT_PROXIES, METABOPORT_URL

DEBUG = env.bool("METABOPORT_DEBUG", False)
SECRET_KEY = env.str("METABOPORT_SECRET_KEY", "") or stored_secret(METABOPORT_DATA / "secret-key")

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "portal.middleware.no_body_for_head",
    "portal.middleware.tus_method_override",
    "portal.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "portal.operations.middleware.ObserveRequests",
    "portal.middleware.api_errors_as_json",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "submissions.core.middleware.RefusalMiddleware",
]

# A table that is typed or pasted comes in one request. Uploads are streamed, and have their own limits.
DATA_UPLOAD_MAX_MEMORY_SIZE = 16 * 1024 * 1024

ROOT_URLCONF = "portal.urls"
WSGI_APPLICATION = "portal.wsgi.application"

# The wheel carries templates/ and static/ inside the package.
_assets = PACKAGE.parent if IN_CHECKOUT else PACKAGE

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "portal.context.site",
            ]
        },
    }
]
FORM_RENDERER = "portal.forms.Renderer"

# Served from where they lie, so that no install needs a collectstatic step.
STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
USE_I18N = False
TIME_ZONE = "UTC"

ALLOWED_HOSTS = [
    f"[{METABOPORT_HOST}]" if ":" in METABOPORT_HOST else METABOPORT_HOST,
    "localhost",
    "127.0.0.1",
    "[::1]",
    *env.str("METABOPORT_ALLOWED_HOSTS", "").replace(",", " ").split(),
]
CSRF_TRUSTED_ORIGINS = [METABOPORT_URL]

if METABOPORT_PROXIES:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
if METABOPORT_URL.startswith("https:"):
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^metrics$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

_log_format = env.choice("METABOPORT_LOG_FORMAT", "text", options=("text", "json"))
_log_level = env.choice(
    "METABOPORT_LOG_LEVEL", "warning", options=("debug", "info", "warning", "error")
).upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "text": {"class": "portal.operations.logs.TextFormatter"},
        "json": {"()": "portal.operations.logs.JsonFormatter"},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": _log_format}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "portal": {"level": _log_level},
        "submissions": {"level": _log_level},
    },
}
