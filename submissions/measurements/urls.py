from django.urls import path

from submissions.measurements import views

app_name = "measurements"

urlpatterns = [path("submissions/<uuid:submission_id>/convert/", views.convert, name="convert")]
