"""`backup`, `restore` and `verify`."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from portal.cli.site.startup import fail, open_site


def register(app: typer.Typer) -> None:
    for command in (backup, restore, verify):
        app.command(rich_help_panel="Run a site")(command)


def backup(file: Annotated[Path, typer.Argument(metavar="FILE", dir_okay=False)]) -> None:
    """Write the database and every stored file to FILE. The site can keep running."""
    if not file.parent.is_dir():
        fail(f"the folder {file.parent} does not exist.", 2)
    if file.exists() and not file.is_file():
        fail(f"{file} is not an ordinary file.", 2)
    open_site(prepare=False)
    from portal.operations.backup.write import write_backup

    # As after Ctrl-C, no unfinished file stays behind.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with _progress("Backing up") as progress:
        manifest = write_backup(file, progress)
    typer.echo(f"Wrote {file}: the database and {_amount(manifest.files, manifest.size)}.")
    _mention_damage(manifest.damaged)


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", exists=True, dir_okay=False)],
    replace: Annotated[bool, typer.Option("--replace", help="Discard what the site holds now.")] = False,
) -> None:
    """Fill this site from a backup, whichever database and storage wrote it."""
    open_site()
    from portal.operations.backup.restore import CannotRestore, restore_backup

    try:
        with _progress("Restoring") as progress:
            manifest = restore_backup(file, replace=replace, progress=progress)
    except CannotRestore as refusal:
        fail(str(refusal))
    typer.echo(
        f"Restored the database of {manifest.written[:16]} UTC and {_amount(manifest.files, manifest.size)}."
    )
    _mention_damage(manifest.damaged)


def verify() -> None:
    """Read every stored file again, and report those that are missing or damaged."""
    open_site(prepare=False)
    from portal.operations.backup.verify import find_damage
    from submissions.files.models import Blob

    blobs = list(Blob.objects.values_list("sha256", "size"))
    with _progress("Verifying") as progress:
        found = list(find_damage(blobs, progress))
    for damage in found:
        typer.echo("\n  ".join([f"{damage.key} {damage.problem}", *damage.uses]))
    typer.echo(
        f"Checked {_amount(len(blobs), sum(size for _, size in blobs))}: {len(found) or 'none'} damaged."
    )
    raise typer.Exit(1 if found else 0)


def _amount(files: int, size: int) -> str:
    from rich.filesize import decimal

    return f"{files:,} stored file{'' if files == 1 else 's'} ({decimal(size)})"


def _mention_damage(keys: list[str]) -> None:
    if keys:
        fail(
            "all else is there, but these were missing or damaged when the backup was written:\n"
            + "\n".join(keys)
        )


@contextmanager
def _progress(label: str) -> Iterator[Callable[[int, int], None]]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
