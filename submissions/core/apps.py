from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class CoreConfig(AppConfig):
    name = "submissions.core"

    def ready(self) -> None:
        # In the order of INSTALLED_APPS, which is therefore the order in which receivers are called.
        autodiscover_modules("kind", "receivers", "tasks")
