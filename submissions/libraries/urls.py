from django.urls import path

from submissions.libraries.views import public

app_name = "libraries"

urlpatterns = [path("spectra/<str:reference>", public.spectrum, name="spectrum")]
