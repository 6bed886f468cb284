from django.urls import path

from submissions.peak_tables import views

app_name = "peak_tables"

urlpatterns = [
    path("submissions/<uuid:submission_id>/replicates/", views.replicates, name="replicates"),
    path("submissions/<uuid:submission_id>/replicates/grid/", views.grid, name="grid"),
]
