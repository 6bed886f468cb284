"""MetaboBank's submission types. Each lists its steps, which give its protocols and its SDRF columns."""

from dataclasses import dataclass

from validators.study.sdrf import headings as h
from validators.study.terms import key


@dataclass(frozen=True, slots=True)
class Step:
    """A protocol type, its standard parameters, and the columns of what comes out of it."""

    protocol: str
    parameters: tuple[str, ...]
    yields: tuple[str, ...]

    @property
    def parameter_headings(self) -> list[str]:
        headings = []
        for parameter in self.parameters:
            headings.append(f"{h.PARAMETER}[{parameter}]")
            if parameter in UNITS:
                headings.append(f"{h.UNIT}[{UNITS[parameter]}]")
        return headings


@dataclass(frozen=True, slots=True)
class SubmissionType:
    name: str
    label: str
    experiment_types: tuple[str, ...]
    steps: tuple[Step, ...]
    nmr: bool = False

    def step(self, protocol_type: str) -> Step | None:
        return next((step for step in self.steps if key(step.protocol) == key(protocol_type)), None)

    @property
    def headings(self) -> list[str]:
        """The columns of an empty SDRF, up to the factors."""
        headings = [h.SOURCE, h.ORGANISM, h.TAXONOMY]
        for step in self.steps:
            headings += [h.PROTOCOL, *step.parameter_headings, *step.yields]
        return headings


# The parameters that a unit column follows.
UNITS = {
    "Temperature": "temperature",
    "Magnetic field strength": "magnetic_field_strength",
    "Section thickness": "length",
    "Spatial resolution": "length",
    "Pixel size x": "length",
    "Pixel size y": "length",
    "Max dimension x": "length",
    "Max dimension y": "length",
}


def _step(protocol: str, parameters: str, *yields: str) -> Step:
    return Step(protocol, tuple(filter(None, parameters.split("; "))), yields)


def _file(heading: str) -> tuple[str, str]:
    return heading, h.checksum_heading(heading)


_LABELED = (h.LABELED_EXTRACT, h.LABEL)
_ASSAY = (h.ASSAY, h.REPLICATE, *_file(h.RAW))
_COLLECTION = _step("Sample collection", "", h.SAMPLE)
_EXTRACTION = _step("Extraction", "Post extraction; Derivatization", h.EXTRACT)
_MS = _step(
    "Mass spectrometry", "Scan polarity; Scan m/z range; Instrument; Ion source; Mass analyzer", *_ASSAY
)
_PROCESSING = _step("Data processing", "", *_file(h.PROCESSED))
_IDENTIFICATION = _step("Metabolite identification", "", *_file(h.MAF), h.MAF_UNIT)

_LC = "liquid chromatography-mass spectrometry"
_GC = "gas chromatography-mass spectrometry"
_ONE_COLUMN = "Column model; Column type; Temperature; Guard column"


def _ms_after(protocol: str, parameters: str) -> tuple[Step, ...]:
    return _COLLECTION, _EXTRACTION, _step(protocol, parameters, *_LABELED), _MS, _PROCESSING, _IDENTIFICATION


def _chromatography(parameters: str) -> tuple[Step, ...]:
    return _ms_after("Chromatography", f"Chromatography instrument; Autosampler model; {parameters}")


_ALL = (
    SubmissionType("LC-MS", "Liquid chromatography", (_LC,), _chromatography(_ONE_COLUMN)),
    SubmissionType(
        "LC-DAD-MS",
        "Liquid chromatography with a diode array detector",
        (_LC,),
        _chromatography(
            "Column model; Column type; Guard column; Detector; Signal range; Resolution; Temperature"
        ),
    ),
    SubmissionType("GC-MS", "Gas chromatography", (_GC,), _chromatography(_ONE_COLUMN)),
    SubmissionType(
        "GCGC-MS",
        "Two-dimensional gas chromatography",
        (_GC, "two-dimensional gas chromatography"),
        _chromatography(
            "Column model 1; Column type 1; Temperature 1; Guard column; "
            "Column model 2; Column type 2; Temperature 2"
        ),
    ),
    SubmissionType(
        "GC-FID-MS",
        "Gas chromatography with a flame ionisation detector",
        (_GC,),
        _chromatography(f"{_ONE_COLUMN}; Detector"),
    ),
    SubmissionType(
        "CE-MS",
        "Capillary electrophoresis",
        ("capillary electrophoresis-mass spectrometry",),
        _ms_after("Capillary Electrophoresis", "CE instrument; Autosampler model; Column model; Column type"),
    ),
    SubmissionType(
        "DI-MS",
        "Direct infusion",
        ("direct infusion-mass spectrometry",),
        _ms_after("Direct infusion", "DI instrument"),
    ),
    SubmissionType(
        "FIA-MS",
        "Flow injection analysis",
        ("flow injection analysis-mass spectrometry",),
        _ms_after("Flow injection analysis", "FIA instrument"),
    ),
    SubmissionType(
        "MALDI-MS",
        "Matrix-assisted laser desorption and ionisation",
        ("matrix-assisted laser desorption-ionisation mass spectrometry",),
        (
            _COLLECTION,
            Step(_EXTRACTION.protocol, _EXTRACTION.parameters, (h.EXTRACT, *_LABELED)),
            _MS,
            _PROCESSING,
            _IDENTIFICATION,
        ),
    ),
    SubmissionType(
        "MSI",
        "Mass spectrometry imaging",
        ("mass spectrometry imaging",),
        (
            _COLLECTION,
            _step(
                "Preparation",
                "Sample mounting; Sample preservation; Tissue modification; Sectioning instrument; "
                "Section thickness; Matrix; Matrix application",
            ),
            _step(
                "Mass spectrometry",
                "Scan polarity; Scan m/z range; Instrument; Instrument manufacturer; Ion source; "
                "Mass analyzer; Solvent; Target material; Spatial resolution; Pixel size x; Pixel size y; "
                "Max count of pixel x; Max count of pixel y; Max dimension x; Max dimension y; Inlet type; "
                "Detector; Detector mode; Resolving power; Resolving power m/z; "
                "Native spectrum identifier format; Data file content; Spectrum representation; "
                "Raw data file format; Instrument software; Instrument software version; "
                "Line scan direction; Line scan sequence; Scan pattern; Scan type; Number of scans",
                *_ASSAY,
            ),
            _step("Histology", "Stain", *_file(h.IMAGE)),
            _step(
                "Data processing",
                "Data processing software; Data processing software version",
                *_file(h.PROCESSED),
            ),
            _IDENTIFICATION,
        ),
    ),
    SubmissionType(
        "NMR",
        "Nuclear magnetic resonance spectroscopy",
        ("nuclear magnetic resonance spectroscopy",),
        (
            _COLLECTION,
            _step("Extraction", "Extraction method", h.EXTRACT),
            _step("NMR sample", "NMR tube type; Solvent; Sample pH; Temperature", *_LABELED),
            _step(
                "NMR spectroscopy",
                "Instrument; NMR probe; Number of transients; Pulse sequence name; Magnetic field strength",
                h.ACQUISITION,
            ),
            _step("NMR assay", "", *_ASSAY, *_file(h.FID)),
            _PROCESSING,
            _IDENTIFICATION,
        ),
        nmr=True,
    ),
)

SUBMISSION_TYPES = {kind.name: kind for kind in _ALL}
PROTOCOL_TYPES = tuple(dict.fromkeys(step.protocol for kind in _ALL for step in kind.steps))


def submission_type_named(name: str) -> SubmissionType | None:
    return next((kind for kind in _ALL if key(kind.name) == key(name)), None)
