from typing import Any

from django import forms

from submissions.libraries.quality import CONCERNS
from submissions.libraries.search import files, similar, within
from validators.library.records.queries import MOST_QUERIES
from validators.library.spectra.cosine import DEFAULT_TOLERANCE
from validators.library.spectra.peaks import HIGHEST_MZ
from validators.library.spectra.scoring import METHODS
from validators.limits import MIB

_MEASURED = ("rt", "ri", "energy", "ccs")


def mz_field(label: str = "Precursor m/z", help_text: str = "") -> forms.FloatField:
    return forms.FloatField(
        label=label, required=False, min_value=0, max_value=HIGHEST_MZ, help_text=help_text
    )


def _ion_mode() -> forms.ChoiceField:
    choices = [("", "Any"), ("positive", "Positive"), ("negative", "Negative")]
    return forms.ChoiceField(required=False, choices=choices)


def _method() -> forms.ChoiceField:
    return forms.ChoiceField(label="Score", required=False, choices=list(METHODS.items()))


def _peak_tolerance() -> forms.FloatField:
    return forms.FloatField(
        label="Tolerance (Da)",
        required=False,
        min_value=0,
        max_value=similar.WIDEST_TOLERANCE,
        widget=forms.NumberInput({"placeholder": DEFAULT_TOLERANCE}),
    )


class _Options(forms.Form):
    """A form whose fields are a function's keywords. A blank one keeps the function's default."""

    use_required_attribute = False

    def given(self, *without: str) -> dict[str, Any]:
        filled = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        return {name: value for name, value in filled.items() if name not in without}


class FilterForm(_Options):
    q = forms.CharField(
        label="Name, formula, CAS or InChIKey",
        required=False,
        max_length=within.LONGEST_QUERY,
        widget=forms.SearchInput,
    )
    mz = mz_field()
    tolerance = forms.FloatField(
        required=False,
        min_value=0,
        max_value=HIGHEST_MZ,
        widget=forms.NumberInput({"placeholder": within.PRECURSOR_TOLERANCE}),
    )
    unit = forms.ChoiceField(required=False, choices=[(unit, unit) for unit in within.UNITS])
    ion_mode = _ion_mode()
    rt = mz_field(f"Retention time, ± {within.MINUTES_TOLERANCE} min")
    ri = mz_field(f"Retention index, ± {within.INDEX_TOLERANCE}")
    energy = mz_field(f"Collision energy, ± {within.ENERGY_TOLERANCE}")
    ccs = mz_field(f"CCS, ± {within.CCS_PERCENT}%")
    only = forms.ChoiceField(
        label="Show",
        required=False,
        choices=[("", "All"), *((name, label) for name, (label, _) in CONCERNS.items())],
    )

    def __init__(self, data: Any, *, in_review: bool) -> None:
        super().__init__(data, auto_id="spectra-%s")
        if not in_review:
            del self.fields["only"]

    @property
    def usual(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in _MEASURED]

    @property
    def measured(self) -> list[forms.BoundField]:
        return [self[name] for name in _MEASURED]

    @property
    def asks_measured(self) -> bool:
        return any(map(self.data.get, _MEASURED))


class CompareForm(_Options):
    compare = forms.CharField(
        label="Compare with",
        widget=forms.Textarea({"rows": 2, "spellcheck": "false"}),
        help_text="The id or USI of a public spectrum, a number in this library, or a list of peaks.",
    )
    method = _method()
    tolerance = _peak_tolerance()
    precursor_mz = forms.FloatField(
        required=False, min_value=0, max_value=HIGHEST_MZ, widget=forms.HiddenInput
    )


class _SearchOptions(_Options):
    method = _method()
    ion_mode = _ion_mode()
    tolerance = _peak_tolerance()
    min_score = forms.FloatField(
        label="Lowest score",
        required=False,
        min_value=0,
        max_value=1,
        widget=forms.NumberInput({"placeholder": similar.LOWEST_SCORE}),
    )
    min_matches = forms.IntegerField(
        label="Fewest matches",
        required=False,
        min_value=1,
        widget=forms.NumberInput({"placeholder": 1}),
    )


class FileSearchForm(_SearchOptions):
    file = forms.FileField(
        help_text=f"MGF, MSP or MassBank: up to {MOST_QUERIES:,} spectra in {files.LARGEST_FILE // MIB} MiB.",
        error_messages={"required": "Choose a file."},
    )
    same_precursor = forms.BooleanField(
        label="Only spectra with the same precursor", required=False, initial=True
    )


class SearchForm(_SearchOptions):
    field_order = ["method", "precursor_mz"]
    peaks = forms.CharField(
        widget=forms.Textarea(
            {"rows": 9, "spellcheck": "false", "placeholder": "110.0713  120\n138.0662  1000\n195.0877  450"}
        ),
        help_text="An m/z and an intensity on each line, an MGF or MSP record, or a spectrum's id or USI.",
        error_messages={"required": "Paste the peaks to search for."},
    )
    precursor_mz = mz_field()
