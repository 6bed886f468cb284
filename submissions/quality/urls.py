from django.urls import path

from submissions.quality.views import findings, levels, overview, runs
from submissions.quality.views.scope import private, public
from submissions.workspace.pages import View

app_name = "quality"

_PRIVATE, _PUBLIC = "submissions/<uuid:submission_id>/quality/", "records/<str:accession>/quality/"
_PAGES: dict[str, tuple[str, View]] = {
    "overview": ("", overview.overview),
    "mzqc": ("mzqc", overview.mzqc),
    "assay": ("<int:table>/assays/<int:number>", levels.assay),
    "features": ("<int:table>/features", levels.features),
    "feature": ("<int:table>/features/<int:number>", levels.feature),
    "runs": ("runs", runs.runs),
    "run": ("run", runs.run),
}

urlpatterns = [
    *(path(_PRIVATE + route, private(view), name=name) for name, (route, view) in _PAGES.items()),
    *(path(_PUBLIC + route, public(view), name=f"public-{name}") for name, (route, view) in _PAGES.items()),
    path(f"{_PRIVATE}explain", findings.explain, name="explain"),
    path(f"{_PRIVATE}fix", findings.fix, name="fix"),
    path("scan", runs.scan_by_usi, name="scan"),
]
