"""The help and the example for each field of an IDF and each column of an SDRF.

The guided steps and the grid both show them.
"""

from collections.abc import Sequence
from typing import NamedTuple

from validators.study import vocabularies as v
from validators.study.idf import fields as f
from validators.study.run_roles import SAMPLE_TYPES
from validators.study.sdrf import headings as h
from validators.study.submission_types import PROTOCOL_TYPES, SUBMISSION_TYPES


class Advice(NamedTuple):
    label: str
    help: str
    example: str
    choices: Sequence[str] = ()


FIELDS = {
    f.SUBMISSION_TYPE: Advice(
        "Technique",
        "It decides which protocols and columns the study needs. You can change it and lose nothing.",
        "LC-MS, for a UHPLC coupled to an Orbitrap",
        tuple(SUBMISSION_TYPES),
    ),
    f.TITLE: Advice(
        "Title", "What was measured, and in what.", "Leaf metabolites of tomato after ten days of drought"
    ),
    f.DESCRIPTION: Advice(
        "Description",
        "The question, the samples and the method, as in an abstract. At least 100 characters.",
        "Tomato plants were watered daily or left dry for ten days. Polar leaf extracts were measured "
        "by LC-MS, to see which amino acids build up under drought.",
    ),
    f.STUDY_TYPE: Advice(
        "Kind of study", "Tick all that apply.", "untargeted metabolite profiling", v.STUDY_TYPES
    ),
    f.DESIGN: Advice(
        "Design", "What sets your groups of samples apart.", "stimulus or stress design", v.DESIGNS
    ),
    f.EXPERIMENT_TYPE: Advice(
        "Measurement", "Your technique is ticked. Add what else applies.", "orbitrap", v.EXPERIMENT_TYPES
    ),
    f.BIOPROJECT: Advice("BioProject", "If the study is registered at DDBJ, NCBI or EBI.", "PRJDB12345"),
    f.RELATED_STUDY: Advice(
        "Related studies", "Each as database:accession, with ; between them.", "MetaboLights:MTBLS1"
    ),
    f.FIRST_NAME: Advice("First name", "The given name.", "Marie"),
    f.LAST_NAME: Advice("Last name", "The family name.", "Curie"),
    f.AFFILIATION: Advice("Affiliation", "Where the work was done.", "Institute of Plant Science"),
    f.EMAIL: Advice("E-mail", "For the curators. Never public.", "name@example.org"),
    f.ORCID: Advice("ORCID iD", "Links the study to its author.", "0000-0002-1825-0097"),
    f.ROLES: Advice("Role", "At least one person is a submitter.", "submitter", ("submitter",)),
    f.DOI: Advice("DOI", "Enough on its own.", "10.1000/xyz123"),
    f.PUBMED: Advice("PubMed ID", "The number alone.", "12345678"),
    f.PUBLICATION_TITLE: Advice("Title", "Needed where there is no DOI yet.", "Proline in dry leaves"),
    f.PUBLICATION_AUTHORS: Advice("Authors", "As the paper lists them.", "Researcher E, Colleague A"),
    f.JOURNAL: Advice("Journal", "Or the preprint server.", "Metabolomics"),
    f.PUBLICATION_STATUS: Advice(
        "Status",
        "How far it has come.",
        "submitted",
        ("in preparation", "submitted", "preprint", "published"),
    ),
    f.PROTOCOL_NAME: Advice("Name", "The sample table refers to it by this name.", "Lipid extraction"),
    f.PROTOCOL_TYPE: Advice("Type", "The step of the work that it covers.", "Extraction", PROTOCOL_TYPES),
    f.PROTOCOL_DESCRIPTION: Advice(
        "What was done",
        "In enough detail for a colleague to repeat it.",
        "The extract was dried under nitrogen and kept at -80 °C until it was measured.",
    ),
    f.PROTOCOL_PARAMETERS: Advice(
        "Parameters",
        "The columns of the SDRF that belong to it, with ; between them.",
        "Instrument;Ion source",
    ),
    f.HARDWARE: Advice("Hardware", "Make and model.", "Thermo Scientific Q Exactive"),
    f.SOFTWARE: Advice("Software", "Name and version.", "MS-DIAL 5.3"),
    f.FACTOR_NAME: Advice(
        "Name",
        "What differs between the groups. The values come with the samples.",
        "treatment",
        ("treatment", "genotype", "disease", "time", "dose", "diet", "tissue", "sex", "age", "strain"),
    ),
    f.FACTOR_TYPE: Advice("Type", "The same as the factor's name.", "treatment"),
    f.RELEASE_DATE: Advice("Release date", "The day on which it may become public.", "2030-04-01"),
}

# What to say in a protocol of each type, and an example.
PROTOCOLS = {
    "Sample collection": (
        "Where the samples came from, how they were treated, taken and stored.",
        "The third leaf of each six-week-old plant was cut at noon and frozen in liquid nitrogen.",
    ),
    "Extraction": (
        "Amounts, solvents and internal standards, and how blanks and pooled samples were made.",
        "50 mg of ground leaf was shaken in 1 mL of cold 80% methanol, centrifuged and filtered.",
    ),
    "Chromatography": (
        "The column, the mobile phases or carrier gas, the flow, and the gradient or oven programme.",
        "2 µL was separated on a C18 column at 0.4 mL/min, from 2% to 95% acetonitrile in 12 minutes.",
    ),
    "Capillary Electrophoresis": (
        "The capillary, the electrolyte, the injection and the voltage.",
        "Cations were separated in fused silica (50 µm × 100 cm) with 1 M formic acid, at 30 kV.",
    ),
    "Direct infusion": (
        "How the sample reached the source: solvent, flow and duration.",
        "Extracts in 80% methanol were infused by syringe at 5 µL/min for two minutes.",
    ),
    "Flow injection analysis": (
        "The injected volume, the carrier solvent and its flow.",
        "5 µL was injected into 60% isopropanol flowing at 150 µL/min, with no column.",
    ),
    "Mass spectrometry": (
        "The source and its settings, the polarity, the m/z range, and how MS/MS was acquired.",
        "Full scans from m/z 70 to 1000 were recorded in positive mode, with electrospray at 3.5 kV.",
    ),
    "Preparation": (
        "How the tissue was embedded, cut and mounted, and how the matrix was applied.",
        "Frozen tissue was cut at 10 µm, thaw-mounted on ITO slides and sprayed with DHB.",
    ),
    "Histology": (
        "How the section was stained and photographed, or that it was not.",
        "After imaging, the section was stained with haematoxylin and eosin and scanned at 20×.",
    ),
    "NMR sample": (
        "The buffer, the solvent, the reference compound and the tube.",
        "540 µL of urine and 60 µL of phosphate buffer in D2O with TSP went into a 5 mm tube.",
    ),
    "NMR spectroscopy": (
        "The spectrometer, the probe, the pulse sequence and the temperature.",
        "Proton spectra were recorded at 600 MHz and 300 K with noesygppr1d, in 64 transients.",
    ),
    "NMR assay": (
        "The order of the runs, and how the instrument's stability was checked.",
        "Samples were measured in random order, with a pooled sample after every tenth.",
    ),
    "Data processing": (
        "The software, and how signals were picked, aligned and normalised.",
        "Peaks were picked and aligned in MS-DIAL 5.3, and their heights divided by the internal standard's.",
    ),
    "Metabolite identification": (
        "The evidence and the databases behind the names, or that no metabolite was named.",
        "Metabolites were named where mass (5 ppm) and retention time matched an authentic standard.",
    ),
}

_TEMPERATURE = ("Of the column or the sample, as a number.", "40", ())
_COLUMN = ("Make, size and particle size.", "ACQUITY BEH C18, 2.1 × 100 mm, 1.7 µm", ())
_PHASE = ("How it separates.", "reverse phase", ("reverse phase", "normal phase", "HILIC", "low polarity"))
_LENGTH = ("A number, with its unit in the next column.", "10", ())
_COUNT = ("A whole number.", "128", ())
_PARAMETERS: dict[str, tuple[str, str, Sequence[str]]] = {
    "Post extraction": ("What the extract was taken up in.", "100 µL water", ()),
    "Derivatization": ("The reagents, if any.", "methoxyamine, then MSTFA", ()),
    "Extraction method": ("The solvents, in a few words.", "methanol and chloroform", ()),
    "Chromatography instrument": ("Make and model.", "Thermo Scientific Vanquish", ()),
    "CE instrument": ("Make and model.", "Agilent 7100", ()),
    "DI instrument": ("Make and model.", "Advion TriVersa NanoMate", ()),
    "FIA instrument": ("Make and model.", "Agilent 1290 Infinity II", ()),
    "Autosampler model": ("Make and model.", "CTC PAL3", ()),
    **dict.fromkeys(("Column model", "Column model 1", "Column model 2"), _COLUMN),
    **dict.fromkeys(("Column type", "Column type 1", "Column type 2"), _PHASE),
    "Temperature": _TEMPERATURE,
    **dict.fromkeys(("Temperature 1", "Temperature 2"), ("Of this column, with the unit.", "60 °C", ())),
    "Guard column": ("Make and size, if there was one.", "VanGuard BEH C18, 2.1 × 5 mm", ()),
    "Detector": ("Its kind or model.", "photodiode array", ()),
    "Signal range": ("The wavelengths that were recorded.", "200-650 nm", ()),
    "Resolution": ("Of the diode array.", "2 nm", ()),
    "Scan polarity": ("Of the ions that were recorded.", v.POSITIVE, v.POLARITIES),
    "Scan m/z range": ("From the lowest to the highest.", "70-1000", ()),
    "Instrument": ("Make and model of the spectrometer.", "Thermo Scientific Q Exactive", ()),
    "Instrument manufacturer": ("Who made the spectrometer.", "Bruker", ()),
    "Ion source": (
        "How the ions were made.",
        "electrospray ionization",
        (
            "electrospray ionization",
            "electron ionization",
            "chemical ionization",
            "atmospheric pressure chemical ionization",
            "matrix-assisted laser desorption ionization",
            "desorption electrospray ionization",
        ),
    ),
    "Mass analyzer": (
        "How the ions were separated.",
        "orbitrap",
        (
            "orbitrap",
            "time-of-flight",
            "quadrupole time-of-flight",
            "quadrupole",
            "triple quadrupole",
            "ion trap",
        ),
    ),
    "Sample mounting": ("How the section was fixed to its slide.", "thaw-mounted", ()),
    "Sample preservation": ("How the tissue was kept.", "fresh frozen", ()),
    "Tissue modification": ("Any washing or derivatisation.", "washed in ammonium formate", ()),
    "Sectioning instrument": ("Make and model.", "Leica CM1950", ()),
    "Matrix": ("The MALDI matrix.", "2,5-dihydroxybenzoic acid", ()),
    "Matrix application": ("How it was put on.", "sprayed", ("sprayed", "sublimated", "spotted")),
    "Solvent": ("Of the sample or the spray.", "water", ()),
    "Target material": ("What carried the section.", "ITO-coated glass", ()),
    **dict.fromkeys(("Section thickness", "Spatial resolution", "Pixel size x", "Pixel size y"), _LENGTH),
    **dict.fromkeys(("Max dimension x", "Max dimension y"), _LENGTH),
    **dict.fromkeys(("Max count of pixel x", "Max count of pixel y", "Number of scans"), _COUNT),
    "Inlet type": ("How the sample entered the source.", "direct inlet", ()),
    "Detector mode": ("How ions were counted.", "analog-digital converter", ()),
    "Resolving power": ("A number.", "60000", ()),
    "Resolving power m/z": ("The m/z at which it holds.", "400", ()),
    "Native spectrum identifier format": ("As the imzML states it.", "Thermo nativeID format", ()),
    "Data file content": ("The kind of spectra.", "MS1 spectrum", ()),
    "Spectrum representation": ("How they are stored.", "centroid", ("centroid", "profile")),
    "Raw data file format": ("As the instrument wrote it.", "Thermo RAW", ()),
    "Instrument software": ("What ran the instrument.", "Xcalibur", ()),
    "Instrument software version": ("Its version.", "4.3", ()),
    "Line scan direction": ("Within a line.", "left to right", ()),
    "Line scan sequence": ("From line to line.", "top down", ()),
    "Scan pattern": (
        "How one line leads to the next.",
        "flyback",
        ("flyback", "meandering", "random access"),
    ),
    "Scan type": ("How the lines lie.", "horizontal line scan", ()),
    "Stain": ("Of the section in the picture.", "haematoxylin and eosin", ()),
    "Data processing software": ("Its name.", "Cardinal", ()),
    "Data processing software version": ("Its version.", "3.6", ()),
    "NMR tube type": ("Size and material.", "5 mm glass", ()),
    "Sample pH": ("A number.", "7.4", ()),
    "NMR probe": ("Size and kind.", "5 mm TCI cryoprobe", ()),
    "Number of transients": _COUNT,
    "Pulse sequence name": ("As the spectrometer calls it.", "noesygppr1d", ()),
    "Magnetic field strength": ("A number, with its unit in the next column.", "14.1", ()),
}
_FILE = "The file's path, or its name where no other file has it."
TISSUE = "Characteristics[tissue]"

COLUMNS = {
    h.SOURCE: Advice("Source", "The plant, animal, person or culture that the sample came from.", "plant_3"),
    h.ORGANISM: Advice("Organism", "The scientific name.", "Solanum lycopersicum", tuple(v.ORGANISMS)),
    h.TAXONOMY: Advice("Taxonomy id", "The organism's number in the NCBI Taxonomy.", "4081"),
    TISSUE: Advice(
        "Tissue or material",
        "The part that was sampled.",
        "leaf",
        ("plasma", "serum", "urine", "feces", "liver", "brain", "leaf", "root", "fruit", "seed", "cells"),
    ),
    h.SAMPLE_TYPE: Advice(
        "Sample type",
        "What the run is for. QCs, blanks and standards need no organism.",
        "pooled QC",
        SAMPLE_TYPES,
    ),
    h.INJECTION_ORDER: Advice("Injection order", "The run's place in the sequence.", "12"),
    h.BATCH: Advice("Batch", "The runs that were measured in one go share it.", "1"),
    "Characteristics[strain]": Advice("Strain", "Or the cultivar or cell line.", "C57BL/6J"),
    "Characteristics[sex]": Advice("Sex", "Of the source.", "female", ("female", "male")),
    "Characteristics[age]": Advice("Age", "When the sample was taken.", "6 weeks"),
    h.BIOSAMPLE: Advice("BioSample", "If the sample is registered.", "SAMD00012345"),
    h.SAMPLE_TITLE: Advice("Sample title", "A few words for a reader.", "Leaf of dry plant 3"),
    h.PROTOCOL: Advice("Protocol", "The name of the protocol for this step.", "Extraction"),
    h.SAMPLE: Advice("Sample", "Rows that measure one sample share its name.", "drought_3"),
    h.EXTRACT: Advice("Extract", "The sample's name, unless it gave several extracts.", "drought_3"),
    h.LABELED_EXTRACT: Advice("Labelled extract", "Only for isotope labelling.", "drought_3_13C"),
    h.LABEL: Advice("Label", "Only for isotope labelling.", "13C"),
    h.ASSAY: Advice("Assay", "A name for this run, which no other row has.", "drought_3_pos"),
    h.REPLICATE: Advice("Replicate", "Numbers the repeated runs of one sample.", "2"),
    h.RAW: Advice("Raw data", f"{_FILE} A vendor's folder counts as one file.", "raw/drought_3.mzML"),
    h.PROCESSED: Advice("Processed data", _FILE, "peaks.tsv"),
    h.IMAGE: Advice("Picture", _FILE, "section_3.tif"),
    h.ACQUISITION: Advice("Acquisition parameters", _FILE, "urine_3/10/acqus"),
    h.FID: Advice("Free induction decay", _FILE, "urine_3/10/fid"),
    h.MAF: Advice("Metabolites", "The MAF that holds this row's measurements.", "study.maf.txt"),
    h.MAF_UNIT: Advice(
        "Unit of the MAF",
        "What its measurements are.",
        "peak area",
        ("peak area", "peak height", "micromolar"),
    ),
    f"{h.UNIT}[temperature]": Advice(
        "Unit", "Of the temperature.", "degree Celsius", ("degree Celsius", "kelvin")
    ),
    f"{h.UNIT}[length]": Advice("Unit", "Of the length.", "micrometer", ("micrometer", "millimeter")),
    f"{h.UNIT}[magnetic_field_strength]": Advice("Unit", "Of the field.", "tesla", ("tesla", "megahertz")),
    **{
        h.checksum_heading(kind): Advice(
            "MD5 sum", "Proves that the file arrived whole.", "c94d5ceda74c48ec0d00496252cadd50"
        )
        for kind in h.FILES
    },
    **{f"{h.PARAMETER}[{name}]": Advice(name, *advice) for name, advice in _PARAMETERS.items()},
}
