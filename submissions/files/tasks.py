"""Tells the job runner what does the work of this app."""

from typing import Any

from django.dispatch import receiver

from submissions.core.jobs.queue import CHECK, DERIVE, DERIVE_REQUIRED, handle
from submissions.core.tasks import sweeping
from submissions.files import derived
from submissions.files.imports import work as imports
from submissions.files.imports.services import IMPORT
from submissions.files.tables import history
from submissions.files.uploads.receiving import UNPACK
from submissions.files.work import check, cleanup, reinspect, unpack

handle(UNPACK, unpack.unpack, unpack.give_up)
handle(CHECK, check.check, check.give_up)
handle(reinspect.REINSPECT, reinspect.reinspect, check.give_up)
handle(DERIVE, derived.build_product)
handle(DERIVE_REQUIRED, derived.build_product)
handle(history.REAPPLY, history.reapply_to_large_table)
handle(IMPORT, imports.run_import, imports.give_up)
handle(cleanup.CLEAN_UP, cleanup.clean_up)


@receiver(sweeping)
def queue_maintenance(**_: Any) -> None:
    reinspect.queue_outdated_checks()
    derived.backfill_products()
    cleanup.schedule_clean_up()
