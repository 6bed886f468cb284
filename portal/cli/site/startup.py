"""What the commands that work on a site do first."""

import os
from typing import NoReturn

import typer


def fail(message: str, status: int = 1) -> NoReturn:
    typer.echo(f"Error: {message}", err=True)
    raise typer.Exit(status)


def load_django() -> None:
    import django
    from django.core.exceptions import ImproperlyConfigured
    from environs import EnvError

    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    try:
        django.setup()
    except (ImproperlyConfigured, EnvError) as error:
        fail(str(error), 2)


def _check_bucket_policy() -> None:
    from portal.operations import preparation

    try:
        preparation.check_bucket_policy()
    except PermissionError as error:
        fail(f"cannot use the S3 store: {error}")


def open_site(*, prepare: bool = True, files: bool = True) -> None:
    """Load Django and bring the database up to date; with `files`, the storage too.

    Without `prepare`, the site must exist already and is left as it is.
    """
    load_django()
    from botocore.exceptions import BotoCoreError, ClientError
    from django.conf import settings
    from django.db import OperationalError, connection

    from portal.operations import preparation

    try:
        if prepare:
            preparation.migrate()
        elif "django_migrations" not in connection.introspection.table_names():
            fail(f"there is no site in {settings.METABOPORT_DATA}. Set METABOPORT_DATA or DATABASE_URL.")
        if prepare and files:
            preparation.create_bucket()
            _check_bucket_policy()
    except OperationalError as error:
        fail(f"cannot use the database: {str(error).splitlines()[0]}")
    except (BotoCoreError, ClientError) as error:
        fail(f"cannot use the S3 store: {error}")
