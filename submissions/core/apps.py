from django.apps import AppConfig

from submissions.core.discovery import register_apps


class CoreConfig(AppConfig):
    name = "submissions.core"

    def ready(self) -> None:
        register_apps()
