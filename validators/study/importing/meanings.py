"""What a table can be used as, and what its columns can mean. Each has a label for people."""

RUNS_IN_COLUMNS, RUNS_IN_ROWS, LONG = "runs-in-columns", "runs-in-rows", "long"
SAMPLES, FEATURES, STUDY, SKIP = "samples", "features", "study", "skip"
WITH_LEVELS = (RUNS_IN_COLUMNS, RUNS_IN_ROWS, LONG)
USES = {
    RUNS_IN_COLUMNS: "Feature table, with a column for each run",
    RUNS_IN_ROWS: "Feature table, with a row for each run",
    LONG: "Feature table, with a row for each level",
    SAMPLES: "Sample sheet or sequence list",
    FEATURES: "Describes the features of another table",
    SKIP: "Do not import",
}
STUDY_USES = {STUDY: "A whole study", SKIP: USES[SKIP]}

MINUTES, SECONDS = "minutes", "seconds"
TIME_UNITS = {MINUTES: "Minutes", SECONDS: "Seconds"}

LEVEL, COMMENT, IGNORE = "level", "comment", "ignore"

# Those of a feature are the MAF's own headings.
ID, NAME, MZ, TIME = "peak_identifier", "metabolite_identification", "mass_to_charge", "retention_time"
FORMULA, ADDUCT, IDENTIFIER, SHIFT = (
    "chemical_formula",
    "modifications",
    "database_identifier",
    "chemical_shift",
)
OF_FEATURE = {
    ID: "Feature id",
    NAME: "Metabolite name",
    MZ: "m/z",
    TIME: "Retention time",
    FORMULA: "Formula",
    "smiles": "SMILES",
    "inchi": "InChI or InChIKey",
    ADDUCT: "Adduct",
    "charge": "Charge",
    "fragmentation": "Fragments",
    IDENTIFIER: "Database id",
    "metabolite_class": "Metabolite class",
    "reliability": "MSI level",
    "search_engine_score": "Score of the identification",
    SHIFT: "Chemical shift",
    "multiplicity": "Multiplicity",
}

RUN, SAMPLE, SOURCE, ORGANISM, TAXONOMY = "run", "sample", "source", "organism", "taxonomy_id"
SAMPLE_TYPE, ORDER, BATCH, ACQUIRED = "sample_type", "injection_order", "batch", "acquired"
POLARITY, INSTRUMENT, FACTOR, CHARACTERISTIC = "polarity", "instrument", "factor", "characteristic"
OF_RUN = {
    RUN: "Run or raw file",
    SAMPLE: "Sample name",
    SOURCE: "Subject or source",
    FACTOR: "Factor",
    CHARACTERISTIC: "Characteristic",
    ORGANISM: "Organism",
    TAXONOMY: "Taxonomy id",
    SAMPLE_TYPE: "Sample type",
    ORDER: "Injection order",
    BATCH: "Batch",
    ACQUIRED: "Time of acquisition",
    POLARITY: "Scan polarity",
    INSTRUMENT: "Instrument",
}

_LEVELS = {LEVEL: "Levels"}
_OTHER = {COMMENT: "Keep as a comment", IGNORE: "Leave out"}
MEANINGS = {
    RUNS_IN_COLUMNS: _LEVELS | OF_FEATURE | _OTHER,
    RUNS_IN_ROWS: _LEVELS | OF_RUN | _OTHER,
    LONG: _LEVELS | OF_FEATURE | OF_RUN | _OTHER,
    SAMPLES: OF_RUN | _OTHER,
    FEATURES: OF_FEATURE | _OTHER,
}
