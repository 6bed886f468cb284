from django.urls import path

from portal.accounts import views

app_name = "accounts"

urlpatterns = [
    path("accounts/profile/", views.profile, name="profile"),
    path("accounts/tokens/", views.tokens, name="tokens"),
    path("accounts/tokens/<int:token_id>/revoke/", views.revoke_token, name="revoke-token"),
    path("admin/users/", views.users, name="users"),
    path("admin/users/<int:user_id>/submissions/", views.deactivate, name="deactivate"),
    path("admin/users/<int:user_id>/", views.change_user, name="change-user"),
]
