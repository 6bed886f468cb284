"""Tells the job runner what does the work of this app."""

from submissions.catalog.records import dois
from submissions.catalog.search.indexing import LIST_AGAIN, list_again
from submissions.core.jobs.queue import handle

handle(LIST_AGAIN, list_again)
handle(dois.REGISTER, dois.register)
