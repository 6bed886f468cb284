from django.urls import include, path

from submissions.sheets import feeds, views

app_name = "sheets"

_tables = [
    path("locate", views.locate, name="locate"),
    path("annotated.xlsx", views.annotated, name="annotated"),
    path("fix", views.fix, name="fix"),
    path("<int:table_id>/", views.edit, name="edit"),
    path("<int:table_id>/download.<slug:extension>", views.download, name="download"),
    path("<int:table_id>/cells", feeds.cells, name="cells"),
    path("<int:table_id>/cells/findings", feeds.findings, name="findings"),
    path("<int:table_id>/cells/fixes", feeds.fixes, name="fixes"),
]

urlpatterns = [path("submissions/<uuid:submission_id>/tables/", include(_tables))]
