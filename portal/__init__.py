"""The Django project: settings, URLs, Celery app, accounts, API root and command line."""
