"""The steps of publishing a version, in their order.

A step does its slow work and writes to storage when it is called, outside any transaction. It returns
a switch, which only writes rows. All switches run in the transaction that makes the version public.
"""

from collections.abc import Callable

from submissions.catalog.search.indexing import prepare_listing
from submissions.core.kinds import Switch
from submissions.core.models import Version
from submissions.files.deposits import deposit_of
from submissions.files.public_copy import prepare_public_copy
from validators.deposit import Deposit


def prepare_for_kind(version: Version, deposit: Deposit) -> Switch | None:
    return version.kind.prepare_publication(version, deposit)


STEPS: tuple[Callable[[Version, Deposit], Switch | None], ...] = (
    prepare_public_copy,
    prepare_listing,
    prepare_for_kind,
)


def prepare_steps(version: Version) -> list[Switch]:
    """`version` is an unsaved copy that has the state and the date which it will have in public."""
    deposit = deposit_of(version)
    return [switch for step in STEPS if (switch := step(version, deposit))]
