"""Real PostgreSQL, Redis, S3 and SMTP servers, each on free ports of the loopback address."""

import os
import pwd
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import httpx

from tests.support.environment import clean_environment, unavailable
from tests.support.servers.processes import Server, free_port

S3_KEYS = {
    "AWS_ACCESS_KEY_ID": "test",
    "AWS_SECRET_ACCESS_KEY": "testtest",
    "AWS_EC2_METADATA_DISABLED": "true",
}


def program(name, *folders):
    for path in (*folders, None):
        if found := shutil.which(name, path=path):
            return found
    return unavailable(f"{name} is not installed")


@contextmanager
def running(server):
    try:
        server.start()
        yield server
    finally:
        server.kill()


@contextmanager
def postgres(logs):
    """Yield the server and the variables that lead a site to it, as do `redis` and `s3`."""
    import psycopg

    programs = Path(program("initdb", *sorted(Path("/usr/lib/postgresql").glob("*/bin")))).resolve().parent
    port = free_port()
    url = f"postgresql://metaboport@127.0.0.1:{port}/postgres"

    def ready():
        try:
            psycopg.connect(url, connect_timeout=5).close()
        except psycopg.OperationalError:
            return False
        return True

    # PostgreSQL will not run as root, and another user cannot enter pytest's folders.
    with tempfile.TemporaryDirectory(prefix="metaboport-postgres-") as folder:
        options = {"cwd": folder}
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            os.chown(folder, nobody.pw_uid, nobody.pw_gid)
            options |= {"user": nobody.pw_uid, "group": nobody.pw_gid}
        initdb = [
            programs / "initdb",
            "-D",
            "data",
            "-U",
            "metaboport",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-sync",
        ]
        subprocess.run([*initdb, "--locale=C"], check=True, capture_output=True, **options)
        settings = ["--listen_addresses=127.0.0.1", "--unix_socket_directories=", "--max_connections=300"]
        command = [programs / "postgres", "-D", "data", "-p", port, "--fsync=off", *settings]
        server = Server(command, logs / "postgres.log", ready=ready, stop_signal=signal.SIGINT, **options)
        with running(server):
            yield server, {"DATABASE_URL": url}
            server.stop()  # A killed server would leave its shared memory behind.


@contextmanager
def redis(logs):
    """It saves nothing, so it always restarts empty."""
    import redis as client

    port = free_port()
    url = f"redis://:testtest@127.0.0.1:{port}/0"

    def ready():
        try:
            with client.Redis.from_url(url) as connection:
                return connection.ping()
        except client.ConnectionError:
            return False

    options = ["--bind", "127.0.0.1", "--port", port, "--save", "", "--requirepass", "testtest"]
    with running(
        Server([program("redis-server"), *options], logs / "redis.log", ready=ready, cwd=logs)
    ) as server:
        yield server, {"REDIS_URL": url}


@contextmanager
def s3(logs):
    ports = {
        f"-{part}.port{kind}": free_port()
        for part in ("master", "volume", "filer", "s3")
        for kind in ("", ".grpc")
    }
    url = f"http://127.0.0.1:{ports['-s3.port']}"

    def ready():
        try:
            placed = httpx.get(f"http://127.0.0.1:{ports['-master.port']}/dir/status", trust_env=False)
            return "DataNodes" in placed.text and httpx.get(f"{url}/healthz", trust_env=False).is_success
        except httpx.TransportError:
            return False

    with tempfile.TemporaryDirectory(prefix="metaboport-s3-") as folder:
        command = [
            *(program("weed"), "server", f"-dir={folder}", "-ip=127.0.0.1", "-ip.bind=127.0.0.1"),
            *("-s3", "-s3.port.iceberg=0", "-master.telemetry=false", "-master.volumeSizeLimitMB=256"),
            *("-volume.max=200", "-volume.minFreeSpace=0", "-volume.preStopSeconds=0"),
            *(f"-{part}.localSocket={folder}/{part}.sock" for part in ("filer", "s3")),
            *(f"{option}={port}" for option, port in ports.items()),
        ]
        server = Server(command, logs / "s3.log", ready=ready, cwd=folder, env=clean_environment(**S3_KEYS))
        with running(server):
            server.socket = f"{folder}/s3.sock"
            yield server, {"METABOPORT_S3_BUCKET": "metaboport", "METABOPORT_S3_ENDPOINT": url, **S3_KEYS}


@contextmanager
def smtp(folder):
    """Yield the variables that lead a site to a mail server, which saves each message in `folder`."""
    from aiosmtpd.controller import Controller

    class Keeper:
        async def handle_DATA(self, server, session, envelope):
            draft = folder / f"{time.time_ns()}.part"
            draft.write_bytes(envelope.content.replace(b"\r\n", b"\n"))
            draft.rename(draft.with_suffix(".eml"))
            return "250 OK"

    folder.mkdir(parents=True, exist_ok=True)
    controller = Controller(Keeper(), hostname="127.0.0.1", port=free_port())
    controller.start()
    try:
        yield {"METABOPORT_SMTP_URL": f"smtp://127.0.0.1:{controller.port}"}
    finally:
        controller.stop()
