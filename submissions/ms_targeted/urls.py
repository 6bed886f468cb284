from django.urls import path

from submissions.ms_targeted import views

app_name = "ms_targeted"

urlpatterns = [path("submissions/<uuid:submission_id>/experiment/", views.experiment, name="experiment")]
