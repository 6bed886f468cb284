"""A real, running site, as the `site` fixture gives it."""

import email
import email.policy
import itertools
import json
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import dataclass

import httpx

from tests.support.environment import ROOT, clean_environment
from tests.support.servers.processes import (
    Server,
    family_of,
    free_port,
    kill_all,
    running_processes,
    wait_until,
)
from tests.support.servers.runtime import metaboport, runtime_python

PASSWORD = "correct horse battery"
METABOPORT = [sys.executable, "-m", "portal.cli"]

# Loads Django once, then runs each line of input as code, which is far quicker than a process for each.
_EVALUATOR = """
import json, os, sys, traceback
os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
import django, django.db
django.setup()
answers, sys.stdout = sys.stdout, sys.stderr
for line in sys.stdin:
    code, names = json.loads(line)
    try:
        exec(code, names)
        answer = {"result": names.get("result")}
    except Exception:
        answer = {"error": traceback.format_exc()}
    django.db.connections.close_all()
    print(json.dumps(answer, default=str), file=answers, flush=True)
"""

# A hash of one round costs nothing for the many accounts that never sign in.
_ADD_USER = """
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from portal.accounts.models import User
from portal.accounts.tokens import create_token
user = User.objects.create_user(email, name=name, role=role)
user.password = PBKDF2PasswordHasher().encode(password, "salt", iterations=1)
user.save()
result = create_token(user, "tests")
"""


@dataclass(frozen=True)
class Account:
    email: str
    password: str
    token: str
    name: str
    role: str


def answers(url):
    try:
        return httpx.get(f"{url}/healthz", timeout=10, trust_env=False).status_code == 200
    except httpx.TransportError:
        return False


class Site:
    """What both modes share. `servers` maps the name of each part to its Server."""

    def __init__(self, folder, variables):
        self.folder = folder
        self.data = folder / "data"
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.variables = {"METABOPORT_DATA": self.data, "METABOPORT_MIN_FREE_DISK": 0, **variables}
        self.servers = {}
        self._numbers = itertools.count(1)
        self._exits = ExitStack()
        self._evaluator = None

    @property
    def environment(self):
        return clean_environment(**self.variables)

    def add_user(self, role="researcher", *, email=None, name=None):
        email = email or f"{role}{next(self._numbers)}@example.org"
        name = name or f"Example {role.title()}"
        token = self.evaluate(_ADD_USER, email=email, password=PASSWORD, name=name, role=role)
        return Account(email, PASSWORD, token, name, role)

    def api(self, account=None):
        """A client for routes under /api/v1, with the account's token or with none."""
        headers = {"Authorization": f"Bearer {account.token}"} if account else {}
        client = httpx.Client(base_url=f"{self.url}/api/v1", headers=headers, timeout=120, trust_env=False)
        self._exits.callback(client.close)
        return client

    def mail(self, to=None):
        """The messages sent so far, oldest first. The text of one is `message.get_body().get_content()`."""
        files = sorted((self.data / "mail").glob("*.eml"))
        messages = [
            email.message_from_bytes(file.read_bytes(), policy=email.policy.default) for file in files
        ]
        return [message for message in messages if to is None or to in message["To"]]

    def evaluate(self, code, **names):
        """Run Python beside the site, on its database and storage, and return its variable `result`."""
        if self._evaluator is None:
            self._evaluator = subprocess.Popen(
                [sys.executable, "-c", _EVALUATOR],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                env=self.environment,
            )
            self._exits.callback(self._evaluator.communicate)
        print(json.dumps([code, names]), file=self._evaluator.stdin, flush=True)
        answer = json.loads(self._evaluator.stdout.readline())
        assert "error" not in answer, answer["error"]
        return answer["result"]

    def manage(self, *arguments):
        """Run manage.py on the site, and return what it printed."""
        done = self._run([runtime_python(), ROOT / "manage.py", *arguments])
        assert done.returncode == 0, done.stderr
        return done.stdout

    def cli(self, *arguments, stdin="", **variables):
        """Run `metaboport` with the site's variables, and return the finished process."""
        return self._run(metaboport(*arguments), stdin, variables)

    def _run(self, command, stdin="", variables=()):
        environment = {**self.environment, **dict(variables)}
        return subprocess.run(
            list(map(str, command)), input=stdin, capture_output=True, text=True, env=environment
        )

    def log(self):
        return "".join(server.output() for server in self.servers.values())

    def start(self, part):
        self.servers[part].start()

    def stop(self, part):
        self.servers[part].stop()

    def kill(self, part):
        """Send SIGKILL to the part and to every process under it."""
        self.servers[part].kill()

    def close(self):
        self._exits.close()

    def _own(self, part, server):
        self.servers[part] = server
        self._exits.callback(server.kill)


class EmbeddedSite(Site):
    """`metaboport serve`, as the part "serve". Its children can be killed, and return by themselves."""

    CHILDREN = {
        "web": " web ",
        "check": "--queue=celery",
        "unpack": "--queue=unpack",
        "derive": "--queue=derive",
        "scheduler": " scheduler ",
    }

    def open(self):
        self.urls = [self.url]
        serve = Server(
            metaboport("serve", "--port", self.port),
            self.folder / "serve.log",
            ready=lambda: answers(self.url),
            env=self.environment,
        )
        self._own("serve", serve)
        serve.start()

    def pid_of(self, child):
        serve, word = self.servers["serve"].process.pid, self.CHILDREN[child]

        def find():
            processes = running_processes().items()
            return [pid for pid, (parent, command) in processes if parent == serve and word in command]

        return wait_until(find, f"the {child} process")[0]

    def kill(self, part):
        if part in self.CHILDREN:
            kill_all(family_of(self.pid_of(part)))
        else:
            super().kill(part)
