from submissions.core.jobs.queue import handle
from submissions.quality.building import READ_RUNS, read_runs

handle(READ_RUNS, read_runs)
