from submissions.core.models.history import Event
from submissions.core.models.jobs import Job
from submissions.core.models.records import AccessionCounter, Licence, State, Submission, Version
from submissions.core.models.reports import StoredReport, Waiver
from submissions.core.models.sharing import Coauthor, ReviewerLink

__all__ = [
    "AccessionCounter",
    "Coauthor",
    "Event",
    "Job",
    "Licence",
    "ReviewerLink",
    "State",
    "StoredReport",
    "Submission",
    "Version",
    "Waiver",
]
