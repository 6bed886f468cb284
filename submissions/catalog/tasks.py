"""Tells the job runner what does the work of this app."""

from submissions.catalog.search.indexing import list_again
from submissions.core.jobs.queue import Task, handle

LIST_AGAIN = Task("list")

handle(LIST_AGAIN, list_again)
