"""nmrML. It holds no mass spectra, so only its soundness and its instrument are read."""

import re

from validators.datafiles.facts import Damage
from validators.datafiles.readers.arrays import from_base64
from validators.datafiles.readers.markup import MarkupReader, attributes, text_of


class NmrMlReader(MarkupReader):
    BOUNDARY = re.compile(rb"<(/?instrumentConfiguration|fidData|spectrumDataArray)(?=[\s/>])")
    PAYLOAD = re.compile(rb"<(?:fidData|spectrumDataArray)(?:\s[^<>]*+)?(?<!/)>")

    def _record(self, name: bytes, markup: bytes, payloads: list[bytes | None]) -> None:
        if name == b"instrumentConfiguration" and (at := markup.find(b"<cvParam")) >= 0:
            model = text_of(attributes(markup, at).get(b"name", b""))
            self.facts.instrument = self.facts.instrument or model or None
        for text in filter(None, payloads):
            try:
                from_base64(text)
            except Damage as damage:
                self._note_damage(f"In its {name.decode()} element, {damage}.")
