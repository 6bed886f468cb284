from django.urls import path

from submissions.core import views

app_name = "core"
urlpatterns = [path("submissions/<uuid:submission_id>/exports/<slug:name>", views.export, name="export")]
