"""The apps, and what the lowest of them needs from those above it."""

INSTALLED_APPS = [
    "portal.accounts",
    "portal.operations",
    "submissions.core",
    "submissions.files",
    "submissions.workspace",
    "submissions.sheets",
    "submissions.review",
    "submissions.catalog",
    "submissions.groups",
    "submissions.quality",
    "submissions.studies",
    "submissions.libraries",
    "submissions.measurements",
    "submissions.peak_tables",
    "submissions.ms_targeted",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.sitemaps",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.orcid",
    "django_filters",
    "django_htmx",
    "ninja",
]

METABOPORT_PUBLISHING_STEPS = "submissions.publishing.prepare_steps"
METABOPORT_EXPORTER = "submissions.files.on_demand.export_pieces"
METABOPORT_PUBLIC_COMPOUNDS = "submissions.catalog.search.votes.public_compounds"
METABOPORT_PAGES = {
    "overview": "workspace:overview",
    "review": "review:submission",
    "comments": "review:comments",
    "set-aside-edits": "sheets:set-aside",
    "invitation": "workspace:invitation",
    "group-invitation": "groups:invitation",
    "reviewer-link": "workspace:reviewer-link",
}
