"""`user` and `token`: accounts, from the operator's terminal."""

import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from portal.cli.site.startup import fail, open_site

if TYPE_CHECKING:
    from portal.accounts.models import User


class RoleName(StrEnum):
    RESEARCHER = "researcher"
    CURATOR = "curator"
    ADMIN = "admin"


Email = Annotated[str, typer.Argument(metavar="EMAIL")]
PasswordStdin = Annotated[
    bool, typer.Option("--password-stdin", help="Read the password from standard input.")
]

users = typer.Typer(help="Add accounts and change them.", no_args_is_help=True)
tokens = typer.Typer(help="Create API tokens.", no_args_is_help=True)


def register(app: typer.Typer) -> None:
    app.add_typer(users, name="user", rich_help_panel="Run a site")
    app.add_typer(tokens, name="token", rich_help_panel="Run a site")


@users.command("add")
def add_user(
    email: Email,
    role: RoleName = RoleName.RESEARCHER,
    name: Annotated[str, typer.Option(help="The full name, as public pages show it.")] = "",
    password_stdin: PasswordStdin = False,
) -> None:
    """Add an account. Without a terminal or --password-stdin, print a link that sets its password."""
    open_site(files=False)
    from django.core.exceptions import ValidationError

    from portal.accounts.models import User

    email = email.strip().lower()
    if User.objects.filter(email=email).exists():
        fail(f"{email} already has an account. To change its role: metaboport user role {email} {role}")
    try:
        User(email=email, name=name).clean_fields(exclude=["password"])
    except ValidationError as error:
        fail(" ".join(error.messages), 2)
    password = _read_password(password_stdin)
    user = User.objects.create_user(email, password, role=role.value, name=name)
    typer.echo(f"Added {email} as {role}.")
    if password is None:
        _print_password_link(user)


@users.command("role")
def set_role(email: Email, role: RoleName) -> None:
    """Give an account another role, and reactivate it if need be."""
    user = _find(email)
    from portal.accounts import services

    services.set_role(user, role.value)
    typer.echo(f"{user.email} is now {role}.")


@users.command("password")
def set_password(email: Email, password_stdin: PasswordStdin = False) -> None:
    """Set an account's password. Without a terminal or --password-stdin, print a link that does."""
    user = _find(email)
    password = _read_password(password_stdin)
    if password is None:
        _print_password_link(user)
        return
    from portal.accounts import services

    services.set_password(user, password)
    typer.echo(f"Changed the password of {user.email}.")


@tokens.command("create")
def create_token(
    email: Email, name: Annotated[str, typer.Option(help="What the token is for.")] = "Command line"
) -> None:
    """Print a new API token for an account."""
    user = _find(email)
    from portal.accounts.tokens import create_token

    if not user.is_active:
        fail(f"the account of {user.email} is deactivated.")
    typer.echo(create_token(user, name[:100]))


def _find(email: str) -> "User":
    open_site(files=False)
    from portal.accounts.models import User

    user = User.objects.filter(email=email.strip().lower()).first()
    return user or fail(f"no account has the address {email}.")


def _read_password(from_stdin: bool) -> str | None:
    from django.contrib.auth.password_validation import validate_password
    from django.core.exceptions import ValidationError

    if from_stdin:
        password = sys.stdin.readline().rstrip("\r\n")
    elif sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True)
    else:
        return None
    try:
        validate_password(password)
    except ValidationError as error:
        fail(" ".join(error.messages))
    return password


def _print_password_link(user: "User") -> None:
    from portal.accounts.adapters import password_link

    typer.echo(f"Set the password at {password_link(user)}")
