from django import forms

from submissions.workspace.forms import paragraphs


class ExplanationForm(forms.Form):
    words = paragraphs(
        "Explanation",
        rows=5,
        required=False,
        help_text="Curators see it beside the finding, and so does everyone once the record is public.",
    )


class FixForm(forms.Form):
    revision = forms.IntegerField()
    rule = forms.CharField()
