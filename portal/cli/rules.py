"""`metaboport rules`: the catalogue of everything that is checked."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Annotated

import typer

from portal.cli.terminal.text import COLOURS, Format, show, show_json, styled, wrapped
from validators.rules import Rule, catalogue


def rules(
    prefix: Annotated[
        str, typer.Argument(help="Explain the rules whose id starts with this.", show_default=False)
    ] = "",
    output: Annotated[Format, typer.Option("--format", help="How to print the rules.")] = Format.TEXT,
) -> None:
    """List the rules, or explain some of them."""
    chosen = [rule for rule in catalogue().values() if rule.id.startswith(prefix)]
    if not chosen:
        raise typer.BadParameter(f"No rule's id starts with {prefix!r}.")
    if output is Format.JSON:
        show_json([asdict(rule) for rule in chosen])
    else:
        show(_lines(chosen, explain=bool(prefix)))


def _lines(chosen: list[Rule], *, explain: bool) -> Iterator[str]:
    width = max(len(rule.id) for rule in chosen)
    for rule in chosen:
        severity = styled(rule.severity.ljust(7), COLOURS[rule.severity])
        yield f"{styled(rule.id.ljust(width), bold=True)}  {severity}  {rule.title}"
        if explain:
            yield from wrapped(rule.reason, 2)
            yield from wrapped(rule.hint, 2, "green")
            yield ""


def register(app: typer.Typer) -> None:
    app.command()(rules)
