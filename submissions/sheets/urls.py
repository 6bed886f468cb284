from django.urls import include, path

from submissions.sheets import feeds, history_views, views

app_name = "sheets"

_tables = [
    path("locate", views.locate, name="locate"),
    path("annotated.xlsx", views.annotated, name="annotated"),
    path("fix", views.fix, name="fix"),
    path("<int:table_id>/", views.edit, name="edit"),
    path("<int:table_id>/download.<slug:extension>", views.download, name="download"),
    path("set-aside/", history_views.set_aside, name="set-aside"),
    path("<int:table_id>/history/", history_views.revisions, name="history"),
    path("<int:table_id>/history/<int:revision>/download", history_views.download, name="earlier"),
    path("<int:table_id>/history/<int:revision>/restore/", history_views.restore, name="restore"),
    path("<int:table_id>/cells", feeds.cells, name="cells"),
    path("<int:table_id>/cells/findings", feeds.findings, name="findings"),
    path("<int:table_id>/cells/fixes", feeds.fixes, name="fixes"),
]

urlpatterns = [path("submissions/<uuid:submission_id>/tables/", include(_tables))]
