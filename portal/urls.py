from django.urls import include, path

from portal.api import api

urlpatterns = [
    path("api/v1/", api.urls),
    path("accounts/", include("allauth.urls")),
    path("", include("portal.accounts.urls")),
    path("", include("portal.operations.urls")),
    path("", include("submissions.core.urls")),
    path("", include("submissions.workspace.urls")),
    path("", include("submissions.sheets.urls")),
    path("", include("submissions.review.urls")),
    path("", include("submissions.groups.urls")),
    path("", include("submissions.quality.urls")),
    path("", include("submissions.studies.urls")),
    path("", include("submissions.libraries.urls")),
    path("", include("submissions.measurements.urls")),
    path("", include("submissions.peak_tables.urls")),
    path("", include("submissions.ms_targeted.urls")),
    path("", include("submissions.catalog.urls")),
]
