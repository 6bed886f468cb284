"""Reading docker-compose.yml as Compose does. That needs no Docker engine."""

import subprocess

from tests.support.environment import ROOT, clean_environment
from tests.support.servers.services import program

SECRETS = ("METABOPORT_SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD", "S3_SECRET")


def compose(folder, **variables):
    command = [program("docker-compose"), "-f", ROOT / "docker-compose.yml", "--project-directory", folder]
    environment = clean_environment(**variables)
    return subprocess.run(
        [*command, "config", "--format", "json"], env=environment, capture_output=True, text=True
    )
