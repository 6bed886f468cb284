"""All the files of one MS_targeted deposit, parsed."""

from collections import Counter
from dataclasses import dataclass

from validators.deposit import Deposit
from validators.measurements.files import split_name
from validators.ms_targeted import layout
from validators.ms_targeted.configuration import Configuration, read_configuration
from validators.ms_targeted.matrix import Matrix, read_matrix
from validators.ms_targeted.samples import SampleMetadata, read_sample_metadata
from validators.tables.table import Table


@dataclass(slots=True)
class Inputs:
    matrices: list[Matrix]
    metadata: SampleMetadata | None
    configuration: Configuration | None
    database: Table | None

    @property
    def sample_ids(self) -> list[str]:
        """The distinct ids of all matrices, in the order in which they first occur."""
        return list(
            dict.fromkeys(row.label for matrix in self.matrices for row in matrix.samples if row.label)
        )

    @property
    def prefix(self) -> str | None:
        """The valid prefix that most matrices have."""
        prefixes = Counter(prefix_of(matrix.file) for matrix in self.matrices)
        return next(
            (prefix for prefix, _ in prefixes.most_common() if prefix in layout.CHARGES_BY_PREFIX), None
        )

    @property
    def suffix(self) -> str | None:
        suffixes = Counter(split_name(matrix.file)[1] for matrix in self.matrices)
        return suffixes.most_common(1)[0][0] if suffixes else None

    @property
    def techniques(self) -> list[str]:
        return {"lcms": ["LC-MS"], "gcms": ["GC-MS"]}.get(self.prefix or "", ["LC-MS", "GC-MS"])

    def setting(self, key: str) -> str:
        return self.configuration.value(key) if self.configuration else ""

    def decision_column(self) -> int | None:
        """The metadata column that the configuration names, or else the first with two or three groups."""
        metadata = self.metadata
        if metadata is None:
            return None
        if (named := metadata.index(self.setting("CovarDecision"))) is not None:
            return named
        for index in metadata.columns:
            groups = {row.cells[index] for row in metadata.rows}
            if index != metadata.id_column and not metadata.is_numeric(index) and len(groups) in (2, 3):
                return index
        return None


def prefix_of(path: str) -> str:
    return split_name(path)[0].partition("_")[0]


def read_inputs(deposit: Deposit) -> Inputs:
    """Takes the first of a file that should be single, and leaves out what has no usable header."""
    matrices = list(filter(None, map(read_matrix, deposit.tables_with(layout.MATRIX))))
    metadata, configuration, database = (
        next(iter(deposit.tables_with(role)), None)
        for role in (layout.SAMPLE_METADATA, layout.CONFIGURATION, layout.DATABASE)
    )
    inputs = Inputs(matrices, None, read_configuration(configuration) if configuration else None, database)
    if metadata:
        inputs.metadata = read_sample_metadata(metadata, inputs.setting("CovarId"), set(inputs.sample_ids))
    return inputs
