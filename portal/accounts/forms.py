from allauth.account.forms import AddEmailForm
from django import forms

from portal.accounts.models import Role, User
from validators.chemistry.identifiers import tidy_orcid


class ProfileForm(forms.ModelForm[User]):
    name = forms.CharField(
        label="Full name", max_length=200, help_text="Shown as the author of what you publish."
    )
    # Longer than the column, since people paste the whole link.
    orcid = forms.CharField(label="ORCID iD", required=False, help_text="Its 16 characters, or its link.")

    class Meta:
        model = User
        fields = ["name", "affiliation", "orcid"]

    def clean_orcid(self) -> str:
        typed = self.cleaned_data["orcid"]
        orcid = tidy_orcid(typed) if typed else ""
        if orcid is None:
            raise forms.ValidationError("This is not a valid ORCID iD. Copy it from your page at orcid.org.")
        return orcid


class TokenForm(forms.Form):
    name = forms.CharField(
        label="What is it for?", max_length=100, help_text="For example: instrument computer."
    )


class AccessForm(forms.Form):
    role = forms.ChoiceField(choices=Role.choices)
    is_active = forms.BooleanField(required=False)
    hand_over_to = forms.CharField(required=False)


class ChangeEmailForm(AddEmailForm):  # type: ignore[misc]
    def clean_email(self) -> str:
        # allauth would take an address that another account has not confirmed, which our table refuses.
        email: str = super().clean_email()
        if User.objects.filter(email=email).exclude(pk=self.user.pk).exists():
            raise forms.ValidationError("Another account has this address.")
        return email
