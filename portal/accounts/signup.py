"""What sign-up asks beyond allauth's own fields. allauth imports this early, so it stands alone."""

from django import forms
from django.http import HttpRequest

from portal.accounts.models import User


class SignupForm(forms.Form):
    field_order = ["name", "email", "password1"]

    name = forms.CharField(
        label="Full name",
        max_length=200,
        help_text="Shown as the author of what you publish.",
        widget=forms.TextInput(attrs={"autocomplete": "name"}),
    )

    def signup(self, request: HttpRequest, user: User) -> None:
        user.name = self.cleaned_data["name"]
        user.save(update_fields=["name"])
