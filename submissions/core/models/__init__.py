from submissions.core.models.groups import Group, Membership
from submissions.core.models.history import Event
from submissions.core.models.jobs import Job
from submissions.core.models.records import AccessionCounter, DoiState, Licence, State, Submission, Version
from submissions.core.models.reports import StoredReport, Waiver
from submissions.core.models.sharing import Coauthor, ReviewerLink

__all__ = [
    "AccessionCounter",
    "Coauthor",
    "DoiState",
    "Event",
    "Group",
    "Job",
    "Licence",
    "Membership",
    "ReviewerLink",
    "State",
    "StoredReport",
    "Submission",
    "Version",
    "Waiver",
]
