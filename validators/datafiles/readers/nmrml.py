"""nmrML. It holds no mass spectra, so only its soundness, its instrument and its settings are read."""

import re

from validators.datafiles import parameters as p
from validators.datafiles.facts import Damage
from validators.datafiles.readers.arrays import from_base64
from validators.datafiles.readers.base import real
from validators.datafiles.readers.markup import MarkupReader, attributes, text_of

_SOLVENT = re.compile(rb"<solventType\s[^<]*")
_PULSE_SEQUENCE = re.compile(rb"<pulseSequence>\s*+(<(?:user|cv)Param\s[^<]*)")
_CELSIUS = b"celsius"


class NmrMlReader(MarkupReader):
    BOUNDARY = re.compile(
        rb"<(/?instrumentConfiguration|/?acquisitionParameterSet|fidData|spectrumDataArray)(?=[\s/>])"
    )
    PAYLOAD = re.compile(rb"<(?:fidData|spectrumDataArray)(?:\s[^<>]*+)?(?<!/)>")

    def _record(self, name: bytes, markup: bytes, payloads: list[bytes | None]) -> None:
        if name == b"instrumentConfiguration" and (at := markup.find(b"<cvParam")) >= 0:
            model = text_of(attributes(markup, at).get(b"name", b""))
            self.facts.instrument = self.facts.instrument or model or None
        if name == b"acquisitionParameterSet":
            self._note_settings(markup)
        elif solvent := _SOLVENT.search(markup):
            p.note_parameter(self.facts, p.SOLVENT, text_of(attributes(solvent[0]).get(b"name", b"")))
        for text in filter(None, payloads):
            try:
                from_base64(text)
            except Damage as damage:
                self._note_damage(f"In its {name.decode()} element, {damage}.")

    def _note_settings(self, markup: bytes) -> None:
        def element(name: bytes) -> dict[bytes, bytes]:
            at = markup.find(b"<" + name)
            return attributes(markup, at) if at >= 0 else {}

        p.note_parameter(self.facts, p.SCANS, real(attributes(markup).get(b"numberOfScans")))
        warmth, field = element(b"sampleAcquisitionTemperature"), element(b"effectiveExcitationField")
        zero = 273.15 * (_CELSIUS in warmth.get(b"unitName", b"").lower())
        p.note_parameter(self.facts, p.TEMPERATURE, real(warmth.get(b"value")) + zero)
        # Converters write hertz or megahertz, whichever unit they name.
        frequency = real(element(b"irradiationFrequency ").get(b"value"))
        if b"hydrogen" in element(b"acquisitionNucleus").get(b"name", b""):
            p.note_parameter(self.facts, p.FIELD, frequency / 1e6 if frequency > 1e6 else frequency)
        if field.get(b"unitName") == b"tesla":
            p.note_parameter(self.facts, p.FIELD, real(field.get(b"value")) * p.MHZ_PER_TESLA)
        if sequence := _PULSE_SEQUENCE.search(markup):
            term = attributes(sequence[1])
            name = text_of(term.get(b"value") or term.get(b"name", b""))
            p.note_parameter(self.facts, p.PULSE_SEQUENCE, name.strip("<>"))
