from typing import Any

from django import forms

from submissions.core import text
from submissions.core.kinds import all_kinds
from submissions.core.models import Licence, Version
from submissions.core.services.holds import LONGEST_HOLD_YEARS, latest_hold_date

LICENCES = [
    (Licence.CC_BY, f"{Licence.CC_BY.label}: anyone may reuse the data, and must credit you"),
    (Licence.CC0, f"{Licence.CC0.label}: anyone may reuse the data, without conditions"),
]


def paragraphs(label: str, *, rows: int = 3, required: bool = True, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea({"rows": rows})
    return forms.CharField(label=label, widget=widget, required=required, help_text=help_text)


class NewSubmissionForm(forms.Form):
    kind = forms.ChoiceField(
        choices=lambda: [(kind.name, kind.label) for kind in all_kinds()],
        error_messages={"required": "Choose what you are depositing."},
    )
    title = forms.CharField(
        required=False,
        max_length=text.LONGEST_TITLE,
        help_text="You can change it later. If your sheets give a title, theirs is used.",
    )


class DetailsForm(forms.Form):
    title = forms.CharField(
        max_length=text.LONGEST_TITLE, help_text="Such as: Polar metabolites of rice leaves under drought"
    )
    description = paragraphs(
        "Description", rows=6, required=False, help_text="What was measured, in what, and why."
    )
    licence = forms.ChoiceField(choices=LICENCES, widget=forms.RadioSelect)
    seen = forms.IntegerField(widget=forms.HiddenInput)


class HoldForm(forms.Form):
    hold_until = forms.DateField(
        label="Hold date",
        required=False,
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        help_text=f"Once accepted, it goes public on this day, at most {LONGEST_HOLD_YEARS} years from now. "
        "You can move the date or release it sooner. Without a date, it waits until you release it.",
    )

    def __init__(self, data: Any, version: Version) -> None:
        super().__init__(data, initial={"hold_until": version.hold_until})
        self.fields["hold_until"].widget.attrs["max"] = latest_hold_date().isoformat()


class SubmitForm(HoldForm):
    licence = forms.ChoiceField(choices=LICENCES, widget=forms.RadioSelect)
    comment = paragraphs("Note for the review", required=False)
    revision = forms.IntegerField(widget=forms.HiddenInput)
    field_order = ["licence", "hold_until"]

    def __init__(self, data: Any, version: Version) -> None:
        super().__init__(data, version)
        self.initial = {**self.initial, "licence": version.licence, "revision": version.revision}
        if version.kind.public_on_acceptance:
            del self.fields["hold_until"]


class ReasonForm(forms.Form):
    reason = paragraphs("Reason", rows=4, help_text="It is kept in the submission's history.")


class WithdrawForm(forms.Form):
    comment = paragraphs("Reason for withdrawing", help_text="Shown to the public in place of the record.")


class InvitationForm(forms.Form):
    email = forms.EmailField(label="E-mail address")


class ReviewerLinkForm(forms.Form):
    label = forms.CharField(label="For whom", required=False, max_length=200)
    days = forms.TypedChoiceField(
        label="Lasts for",
        coerce=int,
        initial=180,
        choices=[(30, "30 days"), (90, "90 days"), (180, "180 days"), (365, "a year")],
    )
