from django.urls import include, path

from submissions.studies.importing import views as import_views
from submissions.studies.steps import methods, samples, views
from submissions.studies.steps.questions import PAGES

app_name = "studies"

_steps = [
    *(path(f"{name}/", views.step, {"name": name}, name=name) for name in PAGES),
    path("samples/", samples.samples, name="samples"),
    path("samples/runs/", samples.list_runs, name="list-runs"),
    path("samples/add/", samples.add_assay_table, name="add-assay-table"),
    path("samples/<int:table_id>/", samples.samples, name="sample-table"),
    path("methods/use/", methods.use, name="use-methods"),
    path("methods/save/", methods.save, name="save-methods"),
    path("import/", import_views.import_page, name="import"),
    path("metabolites/", samples.metabolites, name="metabolites"),
]

urlpatterns = [path("submissions/<uuid:submission_id>/study/", include(_steps))]
