from django import forms
from django.http import HttpRequest

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.stale_edits import fingerprint
from submissions.measurements import services
from submissions.workspace.pages import posted, refusal_on


class MetadataForm(forms.Form):
    """Some fields of a version's metadata, which two authors cannot overwrite unawares."""

    seen = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, request: HttpRequest, version: Version) -> None:
        self.user, self.version = signed_in(request), version
        self.names = [name for name in self.base_fields if name != "seen"]
        stored = self._stored()
        super().__init__(posted(request), initial={**stored, "seen": fingerprint(stored)})

    def save(self) -> bool:
        if self.is_valid():
            fields = {name: self.cleaned_data[name] for name in self.names}
            with refusal_on(self):
                services.set_fields(self.user, self.version, fields, seen=self.cleaned_data["seen"])
            # The user has now either saved the stored values or been shown them.
            shown = fields if self.errors else self._stored()
            self.data = {**self.data, **shown, "seen": fingerprint(self._stored())}
        return self.is_valid()

    def _stored(self) -> dict[str, str]:
        return {name: self.version.metadata.get(name, "") for name in self.names}
