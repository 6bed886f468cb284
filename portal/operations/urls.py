from django.urls import path

from portal.operations import health

app_name = "operations"

urlpatterns = [
    path("healthz", health.healthz, name="health"),
]
