"""Asks once for what holds for every row of a new SDRF."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.forms import BoundField

from submissions.core.text import LONGEST_TITLE
from submissions.studies.advice import COLUMNS, TISSUE, Advice
from validators.study.idf import fields as f
from validators.study.idf.sheet import Idf
from validators.study.runs import Run, groupings
from validators.study.sdrf import headings as h
from validators.study.sdrf.values import taxonomy_id_of
from validators.study.submission_types import UNITS
from validators.study.terms import key
from validators.study.vocabularies import COMMON_NAMES, ORGANISMS

MOST_TYPED_SAMPLES = 20_000
_ORGANISM_NAMED = {key(name): name for name in ORGANISMS} | {key(c): name for name, c in COMMON_NAMES.items()}
_NAMES = Advice(
    "Sample names",
    "One on each line; a column pasted from a spreadsheet works. Files find their rows by these names.",
    "drought_1",
)
_ORGANISM = COLUMNS[h.ORGANISM]._replace(
    help="If there are several, give the main one and fix the rest later."
)
_TAXONOMY = COLUMNS[h.TAXONOMY]._replace(help="From the NCBI Taxonomy. We fill it in for common organisms.")


class AdvisedField(forms.CharField):
    def __init__(self, advice: Advice, *, required: bool = False, **options: Any) -> None:
        options.setdefault("max_length", LONGEST_TITLE)
        super().__init__(
            label=advice.label,
            help_text=advice.help,
            required=required,
            **options,
        )
        self.template_name = "studies/parts/field.html"
        self.example = advice.example
        self.suggestions = [(choice, COMMON_NAMES.get(choice, "")) for choice in advice.choices]


class SampleForm(forms.Form):
    def __init__(
        self, data: Any, idf: Idf, runs: Sequence[Run], parameters: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(data)
        self._headings = {"organism": h.ORGANISM, "taxonomy_id": h.TAXONOMY, "tissue": TISSUE}
        self.fields["names"] = AdvisedField(_NAMES, widget=forms.Textarea({"rows": 5}), max_length=None)
        self.fields["organism"] = AdvisedField(_ORGANISM, required=True)
        self.fields["taxonomy_id"] = AdvisedField(_TAXONOMY)
        self.fields["tissue"] = AdvisedField(COLUMNS[TISSUE])
        self._ask_for_methods(idf)
        known = {key(heading): text for heading, text in (parameters or {}).items()}
        self.initial = {name: known.get(key(heading), "") for name, heading in self._headings.items()}
        self._factors = {f"factor_{at}": name for at, name in idf.given(f.FACTOR_NAME)}
        self._ask_for_factors(runs)
        for name, field in self.fields.items():
            if getattr(field, "suggestions", None):
                field.widget.attrs["list"] = f"id_{name}_choices"

    @property
    def about_samples(self) -> list[BoundField]:
        return [self[name] for name in ("organism", "taxonomy_id", "tissue")]

    @property
    def about_factors(self) -> list[BoundField]:
        return [self[name] for name in self._factors if name in self.fields]

    @property
    def about_methods(self) -> list[BoundField]:
        return [self[name] for name in self._headings if name.startswith("method_")]

    def clean_names(self) -> list[str]:
        # A row that starts with # would be read as a comment.
        lines = (" ".join(line.split()).lstrip("# ") for line in self.cleaned_data["names"].splitlines())
        names = list(dict.fromkeys(filter(None, lines)))
        if len(names) > MOST_TYPED_SAMPLES:
            raise forms.ValidationError(f"For more than {MOST_TYPED_SAMPLES:,} samples, upload an SDRF.")
        return names

    def clean_organism(self) -> str:
        return _ORGANISM_NAMED.get(key(self.cleaned_data["organism"]), str(self.cleaned_data["organism"]))

    def clean_taxonomy_id(self) -> str:
        organism = self.cleaned_data.get("organism", "")
        number = str(self.cleaned_data["taxonomy_id"] or taxonomy_id_of(organism) or "")
        if organism and not number:
            raise forms.ValidationError(f"Look {organism} up at ncbi.nlm.nih.gov/taxonomy, and give its id.")
        if number and not (number.isascii() and number.isdecimal()):
            raise forms.ValidationError("Give the number alone.")
        return number

    def choices(self) -> dict[str, Any]:
        """The arguments of `start_sdrf`."""
        data = self.cleaned_data
        shared = {heading: data[name] for name, heading in self._headings.items() if data[name]}
        for parameter, quantity in UNITS.items():
            if shared.get(f"{h.PARAMETER}[{parameter}]"):
                shared[f"{h.UNIT}[{quantity}]"] = COLUMNS[f"{h.UNIT}[{quantity}]"].example
        words = {factor: int(data[name]) for name, factor in self._factors.items() if data.get(name)}
        return {"samples": data["names"], "shared": shared, "factor_words": {} if data["names"] else words}

    def _ask_for_methods(self, idf: Idf) -> None:
        for step in idf.submission_type.steps if idf.submission_type else ():
            for parameter in step.parameters:
                heading, name = f"{h.PARAMETER}[{parameter}]", f"method_{len(self._headings)}"
                advice = COLUMNS[heading]
                if parameter in UNITS:
                    advice = advice._replace(help=f"In {COLUMNS[f'{h.UNIT}[{UNITS[parameter]}]'].example}.")
                elif heading in (h.POLARITY, h.INSTRUMENT):
                    advice = advice._replace(help="Only for files that do not say it themselves.")
                self._headings[name] = heading
                self.fields[name] = AdvisedField(advice)

    def _ask_for_factors(self, runs: Sequence[Run]) -> None:
        found = groupings(runs)
        choices = [(str(index), ", ".join(groups)) for index, groups in found.items()]
        # Numbers mostly count replicates. A guess among several could put wrong values in unseen.
        worded = [index for index, groups in found.items() if not "".join(groups).isdecimal()]
        for name, factor in self._factors.items() if found else ():
            self.fields[name] = forms.ChoiceField(
                label=f"Values of {factor}",
                choices=[("", "I will fill them in myself"), *choices],
                initial=worded[0] if len(worded) == len(self._factors) == 1 else None,
                required=False,
                help_text="These words of the files' names sort the samples into groups.",
            )
