from django.urls import include, path

from submissions.groups import views

app_name = "groups"

of_a_group = [
    path("", views.public, name="public"),
    path("submissions/", views.submissions, name="submissions"),
    path("members/", views.members, name="members"),
    path("members/<int:membership_id>/", views.member, name="member"),
    path("methods/", views.method_list, name="methods"),
    path("methods/new/", views.method, name="new-method"),
    path("methods/<int:method_id>/", views.method, name="method"),
    path("usage/", views.usage, name="usage"),
    path("usage.tsv", views.usage_table, name="usage-table"),
    path("settings/", views.settings, name="settings"),
]

urlpatterns = [
    path("groups/", views.all_groups, name="list"),
    path("groups/<int:group_id>/", include(of_a_group)),
    path("group-invitations/<str:secret>/", views.invitation, name="invitation"),
]
