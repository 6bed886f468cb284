from django.urls import include, path

from submissions.peak_tables import feeds, views

app_name = "peak_tables"

_replicates = [
    path("", views.replicates, name="replicates"),
    path("grouping/", views.grouping, name="grouping"),
    path("cells", feeds.cells, name="cells"),
    path("cells/findings", feeds.findings, name="findings"),
]

urlpatterns = [path("submissions/<uuid:submission_id>/replicates/", include(_replicates))]
