from django.urls import path

from submissions.files import views

app_name = "files"
urlpatterns = [path("submissions/<uuid:submission_id>/download/<path:path>", views.download, name="download")]
