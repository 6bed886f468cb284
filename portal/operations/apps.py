from django.apps import AppConfig


class OperationsConfig(AppConfig):
    name = "portal.operations"

    def ready(self) -> None:
        # Here rather than in portal/__init__.py, so that the offline commands never load Celery.
        import portal.celery  # noqa: F401
