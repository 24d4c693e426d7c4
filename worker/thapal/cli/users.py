import sys

import click

from thapal.cli.desk_extra import needs_desk_extra, store_of
from thapal.cli.options import settings_options
from thapal.settings import Settings

_ROLES = click.Choice(["operator", "supervisor"])


@click.group()
def command() -> None:
    """Manage the keying desk's logins. A password is asked for, or read from standard input."""
    with needs_desk_extra():
        import thapal.desk.logins.accounts  # noqa: F401


@command.command()
@click.argument("name")
@click.option("--role", type=_ROLES, default="operator", show_default=True)
@settings_options("database")
def add(settings: Settings, name: str, role: str) -> None:
    """Add a user."""
    from thapal.desk.logins.accounts import UserRole, add_user

    with store_of(settings, create=True) as store:
        user = add_user(store, name, UserRole(role), _new_password())
    click.echo(f"Added the {user.role} {user.name} to {store.name}.")


@command.command()
@click.argument("name")
@settings_options("database")
def password(settings: Settings, name: str) -> None:
    """Give a user a new password, and lift the limit on attempts."""
    from thapal.desk.logins.accounts import set_password

    with store_of(settings) as store:
        set_password(store, name, _new_password())
    click.echo(f"{name} has a new password.")


@command.command()
@click.argument("name")
@click.argument("role", type=_ROLES)
@settings_options("database")
def role(settings: Settings, name: str, role: str) -> None:
    """Change a user's role."""
    from thapal.desk.logins.accounts import UserRole, set_role

    with store_of(settings) as store:
        set_role(store, name, UserRole(role))
    click.echo(f"The role of {name} is now {role}.")


@command.command()
@click.argument("name")
@settings_options("database")
def remove(settings: Settings, name: str) -> None:
    """Remove a user, who is logged out at once. The name stays in the ledger."""
    from thapal.desk.logins.accounts import remove_user

    with store_of(settings) as store:
        remove_user(store, name)
    click.echo(f"Removed {name}.")


@command.command("list")
@settings_options("database")
def list_all(settings: Settings) -> None:
    """List the users."""
    from thapal.desk.logins.accounts import list_users

    with store_of(settings) as store:
        for user in list_users(store):
            click.echo(f"{user.role:<11} {user.name}")


def _new_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True))
