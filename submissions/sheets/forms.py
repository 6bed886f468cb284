from django import forms

from validators.report import Place


class CellForm(forms.Form):
    """A place as a finding gives it."""

    file = forms.CharField(required=False, strip=False)
    sheet = forms.CharField(required=False, strip=False)
    row = forms.IntegerField(required=False, min_value=1)
    column = forms.IntegerField(required=False, min_value=1)

    def place(self) -> Place:
        """What is absent or malformed is None."""
        self.is_valid()
        file, sheet, row, column = (self.cleaned_data.get(name) or None for name in CellForm.base_fields)
        return Place(file, sheet, row, None, column)


class FixForm(CellForm):
    revision = forms.IntegerField()
    rule = forms.CharField()
