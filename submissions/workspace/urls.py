from django.urls import path

from submissions.workspace.views import rules

app_name = "workspace"

urlpatterns = [
    path("rules/", rules.rules, name="rules"),
]
