"""The Celery app. Its tasks register themselves when Django starts."""

import os

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

app = Celery("metaboport")
app.config_from_object("django.conf:settings", namespace="CELERY")
# The current app is local to a thread, and the web server has many.
app.set_default()


@signals.setup_logging.connect
def _keep_logging(**details: object) -> None:
    """Celery leaves Django's logging alone if anything listens to this signal."""
