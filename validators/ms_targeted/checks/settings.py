"""The configuration: its lines, its values, and its agreement with the matrices and the metadata."""

from validators.deposit import Deposit
from validators.ms_targeted import layout, rules
from validators.ms_targeted.checks.files import separator_of
from validators.ms_targeted.configuration import Configuration
from validators.ms_targeted.inputs import Inputs
from validators.ms_targeted.samples import SampleMetadata, label_key
from validators.report import Findings
from validators.rules import Rule
from validators.suggest import closest, did_you_mean

_COUNTS = ("NumberOfPermutations", "ParametricTestThreshold", "NumberOfCharges", "IndexOfNumericValues")
# The program derives these from the prefix and the files, or has a default.
_OPTIONAL = {
    "Suffix",
    "FileTabSeparator",
    "NumberOfCharges",
    "IndexOfNumericValues",
    "LogFileName",
    *layout.PRINT_KEYS,
}
# In a list of covariates, this word stands for whatever CovarSampleWeight defines.
_WEIGHT = "sampleweight"


def check_configuration(
    configuration: Configuration, inputs: Inputs, deposit: Deposit, findings: Findings
) -> None:
    checker = _Checker(configuration, inputs, findings)
    checker.check_lines()
    checker.check_values(deposit)
    if inputs.metadata:
        checker.check_columns(inputs.metadata)
        checker.check_phenotypes(inputs.metadata)


class _Checker:
    def __init__(self, configuration: Configuration, inputs: Inputs, findings: Findings) -> None:
        self.configuration, self.inputs, self.findings = configuration, inputs, findings

    def report(
        self, rule: Rule, key: str, message: str, *, value: str | None = None, hint: str | None = None
    ) -> None:
        setting = self.configuration.settings[key]
        self.findings.add(
            rule, message, self.configuration.place(setting), value=value or setting.value, hint=hint
        )

    def check_lines(self) -> None:
        settings, table = self.configuration.settings, self.configuration.table
        missing = [key for key in layout.CONFIGURATION_KEYS if key not in settings and key not in _OPTIONAL]
        for line in self.configuration.lines:
            place = table.place(line.row, line.written_key or None, 1)
            if line.key != line.written_key:
                meant = line.key or closest(line.written_key, layout.CONFIGURATION_KEYS)
                missing = [key for key in missing if key != meant]
                self.findings.add(
                    rules.KEY_UNKNOWN,
                    "MS_targeted has no such key.",
                    place,
                    value=line.written_key,
                    hint=did_you_mean(meant),
                )
            elif settings[line.written_key] is not line:
                message = f"{line.key} is set again in row {settings[line.written_key].row}."
                self.findings.add(rules.KEY_REPEATED, message, place, value=line.key)
            elif not line.has_tab:
                self.findings.add(rules.TAB_MISSING, f"No tab follows {line.key}.", place, value=line.key)
            if line.is_local_path:
                self.findings.add(
                    rules.LOCAL_PATH,
                    f"{line.key} is a path.",
                    self.configuration.place(line),
                    value=line.value,
                )
        if missing:
            self.findings.add(
                rules.KEY_MISSING,
                f"There is no line for {', '.join(missing)}.",
                table.place(),
                value=", ".join(missing),
            )

    def check_values(self, deposit: Deposit) -> None:
        inputs = self.inputs
        separators = {separator_of(deposit, matrix.file) for matrix in inputs.matrices}
        actual = {
            "Prefix": inputs.prefix,
            "Suffix": inputs.suffix,
            "FileTabSeparator": separators.pop() if len(separators) == 1 else None,
            "IndexOfNumericValues": str(layout.FIRST_LEVEL),
        }
        charges = layout.NUMBER_OF_CHARGES.get(inputs.prefix or "")
        for key, setting in self.configuration.settings.items():
            value = setting.value.lower() if key == "Prefix" else setting.value
            if expected := _expected_instead(key, value):
                self.report(rules.SETTING_INVALID, key, f"{key} must be {expected}.")
            elif actual.get(key) and value != actual[key]:
                self.report(
                    rules.SETTING_DISAGREES,
                    key,
                    f"For these matrices, {key} is {actual[key]}",
                    hint=f"Write {actual[key]} after the tab.",
                )
            elif key == "NumberOfCharges" and charges and int(value) != charges:
                self.report(rules.NUMBER_OF_CHARGES, key, f"For {inputs.prefix} it is {charges}.")

    def check_columns(self, metadata: SampleMetadata) -> None:
        configuration = self.configuration
        weights = configuration.values("CovarSampleWeight")
        named = [(key, configuration.value(key)) for key in ("CovarId", "CovarDecision")]
        named += [
            (key, name) for key in ("CovarCorrelate", "Cofounders") for name in configuration.values(key)
        ]
        named += [("CovarSampleWeight", weight.partition("#")[0]) for weight in weights if "#" in weight]
        used: dict[str, str] = {}
        for key, name in named:
            if not name or (
                weights and label_key(name) == _WEIGHT and key in ("CovarCorrelate", "Cofounders")
            ):
                continue
            if metadata.index(name) is None:
                meant = closest(name, metadata.sheet.headings, cutoff=70)
                self.report(
                    rules.COLUMN_UNKNOWN,
                    key,
                    f"{metadata.sheet.table.file} has no column {name}.",
                    value=name,
                    hint=did_you_mean(meant),
                )
            elif key != "Cofounders":
                if label_key(name) in used:
                    self.report(
                        rules.COLUMN_REUSED,
                        key,
                        f"{name} is already named in {used[label_key(name)]}.",
                        value=name,
                    )
                used.setdefault(label_key(name), key)
        self.check_weights(weights, metadata)

    def check_weights(self, weights: list[str], metadata: SampleMetadata) -> None:
        seen = set()
        for weight in weights:
            column, _, target = weight.partition("#")
            tissue, _, charge = target.casefold().rpartition("_")
            index = metadata.index(column)
            # Outside LC-MS the program averages a tissue's weights, whatever charge they name.
            fits = any(
                matrix.tissue.casefold() == tissue
                and (self.inputs.prefix != "lcms" or matrix.charge.casefold() == charge)
                for matrix in self.inputs.matrices
            )
            if not (column and tissue and charge):
                message = f"{weight} is not of the form Column#Tissue_Charge."
            elif index is not None and not metadata.is_numeric(index):
                message = f"{column} is not a Numeric column."
            elif self.inputs.matrices and not fits:
                message = f"No matrix has the tissue and charge {target}."
            elif (tissue, charge) in seen:
                message = f"{target} is given two weights."
            else:
                seen.add((tissue, charge))
                continue
            self.report(rules.WEIGHT_INVALID, "CovarSampleWeight", message, value=weight)

    def check_phenotypes(self, metadata: SampleMetadata) -> None:
        index = metadata.index(self.configuration.value("CovarDecision"))
        if index is None or index == metadata.id_column:
            return
        phenotypes = {row.cells[index] for row in metadata.rows}
        excluded = self.configuration.values("ExcludedPhenotypes")
        unknown = [name for name in excluded if name not in phenotypes]
        for name in unknown:
            message, hint = (
                f"No sample is {name} in {metadata.sheet.headings[index]}.",
                did_you_mean(closest(name, phenotypes)),
            )
            self.report(rules.PHENOTYPE_UNKNOWN, "ExcludedPhenotypes", message, value=name, hint=hint)
        groups = sorted(phenotypes.difference(excluded))
        if len(groups) not in (2, 3) and not unknown:
            listed = ", ".join(group or "(empty)" for group in groups[:8]) or "none"
            self.report(rules.GROUP_COUNT, "CovarDecision", f"It gives {len(groups)}: {listed}.")


def _expected_instead(key: str, value: str) -> str | None:
    """What the value should be, if it is impossible."""
    if key in _COUNTS and not (value.isascii() and value.isdigit() and len(value) < 10 and int(value) > 0):
        return "a whole number above zero"
    if key in layout.PRINT_KEYS and value.upper() not in ("TRUE", "FALSE"):
        return "TRUE or FALSE"
    if key == "Prefix" and value not in layout.CHARGES_BY_PREFIX:
        return "lcms, gcms or mixed"
    if key == "FileTabSeparator" and value not in ("tab", ","):
        return "the word tab, or a comma"
    if key in ("CovarId", "CovarDecision") and not value:
        return "the label of a metadata column"
    return None
