"""Tells the job runner what does the work of this app."""

from typing import Any

from django.dispatch import receiver

from submissions.core.jobs.queue import CHECK, handle
from submissions.core.tasks import sweeping
from submissions.files.uploads.services import UNPACK
from submissions.files.work import check, cleanup, reinspect, unpack

handle(UNPACK, unpack.unpack, unpack.give_up)
handle(CHECK, check.check, check.give_up)
handle(reinspect.REINSPECT, reinspect.reinspect, check.give_up)
handle(cleanup.CLEAN_UP, cleanup.clean_up)


@receiver(sweeping)
def owe_upkeep(**_: Any) -> None:
    reinspect.owe_outdated_checks()
    cleanup.schedule_clean_up()
