from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.text import slugify

from submissions.core.services.groups import LONGEST_NAME
from submissions.groups.methods import PARAMETERS, PROTOCOL_TYPES
from submissions.workspace.forms import paragraphs
from validators.study.submission_types import UNITS

GIB = 1 << 30
_USUAL_PARAMETERS = (
    "Instrument",
    "Ion source",
    "Mass analyzer",
    "Chromatography instrument",
    "Column model",
    "Column type",
)


class GroupForm(forms.Form):
    name = forms.CharField(
        max_length=LONGEST_NAME, help_text="Such as: Metabolomics Core, Example University"
    )
    description = paragraphs(
        "Description", required=False, help_text="Shown with its name once a record is public."
    )


class QuotaForm(forms.Form):
    quota = forms.FloatField(
        label="Quota in GiB",
        required=False,
        min_value=0,
        max_value=1e9,
        help_text="If empty, each submission counts for its owner.",
    )


class MemberForm(forms.Form):
    email = forms.EmailField(label="E-mail address")
    is_manager = forms.BooleanField(label="As a manager", required=False)


class ProtocolForm(forms.Form):
    name = forms.CharField(max_length=200, help_text="Such as: Methanol extraction of leaves")
    type = forms.ChoiceField(label="Step")
    description = paragraphs("What is done", rows=6)
    hardware = forms.CharField(required=False)
    software = forms.CharField(required=False)

    def __init__(self, data: Any, initial: Mapping[str, str]) -> None:
        super().__init__(data, initial=dict(initial))
        types = dict.fromkeys(filter(None, (*PROTOCOL_TYPES, initial.get("type"))))
        self.fields["type"] = forms.ChoiceField(label="Step", choices=[(name, name) for name in types])

    def values(self) -> dict[str, str]:
        return {name: text for name, text in self.cleaned_data.items() if name != "name"}


class InstrumentForm(forms.Form):
    name = forms.CharField(max_length=200, help_text="Such as: Q Exactive with HILIC")

    def __init__(self, data: Any, initial: Mapping[str, str]) -> None:
        super().__init__(data, initial={"name": initial.get("name", "")})
        own = [name for name in initial if name != "name"]
        names = dict.fromkeys([*_USUAL_PARAMETERS, *sorted(own), *PARAMETERS])
        self._names = {slugify(name, allow_unicode=True) + "-value": name for name in names}
        for field, name in self._names.items():
            advice = "The number alone, in the unit that the sample table names." if name in UNITS else ""
            self.fields[field] = forms.CharField(
                label=name, required=False, initial=initial.get(name), help_text=advice
            )
        self._shown = 1 + len({*_USUAL_PARAMETERS, *own})

    def usual(self) -> list[forms.BoundField]:
        return list(self)[: self._shown]

    def others(self) -> list[forms.BoundField]:
        return list(self)[self._shown :]

    def values(self) -> dict[str, str]:
        return {name: self.cleaned_data[field] for field, name in self._names.items()}
