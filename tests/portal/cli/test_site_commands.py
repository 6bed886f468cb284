import subprocess
import sys

import httpx
import pytest

from tests.support.environment import clean_environment
from tests.support.servers.processes import free_port
from tests.support.servers.site import METABOPORT, PASSWORD


def run(*arguments, **variables):
    command = [*METABOPORT, *map(str, arguments)]
    return subprocess.run(command, env=clean_environment(**variables), capture_output=True, text=True)


def test_an_added_user_gets_a_token_that_works(site):
    added = site.cli(
        "user", "add", "Added@example.org", "--role", "admin", "--password-stdin", stdin=PASSWORD + "\n"
    )
    assert added.stdout == "Added added@example.org as admin.\n"
    (token,) = site.cli("token", "create", "added@example.org").stdout.splitlines()
    assert site.api().get("/submissions", headers={"Authorization": f"Bearer {token}"}).status_code == 200
    check = (
        "from portal.accounts.models import User; result = User.objects.get(email=email).check_password(word)"
    )
    assert site.evaluate(check, email="added@example.org", word=PASSWORD)


@pytest.mark.slow
def test_without_a_password_the_user_gets_a_link_that_sets_one(site):
    link = site.cli("user", "add", "linked@example.org").stdout.split()[-1]
    assert link.startswith(site.url)
    with httpx.Client(follow_redirects=True) as browser:
        assert 'name="password1"' in browser.get(link).text
    assert (
        site.cli("user", "role", "linked@example.org", "curator").stdout
        == "linked@example.org is now curator.\n"
    )
    assert "already has an account" in site.cli("user", "add", "linked@example.org").stderr
    assert (
        "too short"
        in site.cli("user", "password", "linked@example.org", "--password-stdin", stdin="a").stderr
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "variables", "status", "says"),
    [
        (["token", "create", "nobody@example.org"], {}, 1, "no account has the address"),
        (["user", "add", "no address"], {}, 2, "valid email address"),
        (["verify"], {}, 1, "there is no site in"),
        (["backup", "no/such/folder/site.zip"], {}, 2, "does not exist"),
        (["restore", __file__], {}, 1, "no backup"),
        (["worker"], {"METABOPORT_MAX_UPLOAD_BYTES": "lots"}, 2, '"METABOPORT_MAX_UPLOAD_BYTES" invalid'),
        (
            ["worker"],
            {"DATABASE_URL": "postgresql://me:secret@127.0.0.1:{port}/db"},
            1,
            "cannot use the database",
        ),
    ],
)
def test_a_failure_is_one_line(tmp_path, arguments, variables, status, says):
    variables = {name: value.format(port=free_port()) for name, value in variables.items()}
    done = run(*arguments, METABOPORT_DATA=tmp_path, **variables)
    (line,) = done.stderr.splitlines()
    assert done.returncode == status
    assert says in line and "secret" not in line


def test_help_loads_no_web_stack_and_an_unknown_command_is_wrong_usage():
    code = "import sys, portal.cli; portal.cli.build_app(); print({'django', 'celery'} & set(sys.modules))"
    assert (
        subprocess.check_output([sys.executable, "-c", code], env=clean_environment(), text=True) == "set()\n"
    )
    assert run("nonsense").returncode == 2
