"""A simulated LC-MS batch with pooled QCs, blanks and raw files, and faults to plant in any table."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from tests.support.environment import ROOT
from tests.support.files import spectra
from validators.deposit import Deposit
from validators.quality.assess import Assessment
from validators.quality.model import Assay, LevelTable, Measurements
from validators.quality.reading import MemoryCache
from validators.report import Place
from validators.tables.write import write_tsv

MAF, SDRF, FACTOR = "study.maf.txt", "study.sdrf.txt", "watering"
RUN_SECONDS = 300


@dataclass
class Batch:
    seed: int = 0
    features: int = 60
    groups: tuple = ("watered", "drought")
    per_group: int = 6
    qcs: int = 5
    blanks: int = 1
    batches: int = 1
    effect: float = 1.2
    """The spread of the groups' logarithms, as `biology` is the samples' and `noise` the runs'."""
    biology: float = 0.3
    noise: float = 0.06
    missing: float = 0.03
    drift: float = 0.05

    @classmethod
    def by_chance(cls, seed, **fixed):
        """Of any usual size and spread, and with no fault."""
        chance = np.random.default_rng([seed, 1])
        drawn = {
            "features": int(chance.choice([25, 60, 200, 1000])),
            "groups": tuple("ABCD"[: chance.integers(2, 5)]),
            "per_group": int(chance.choice([4, 6, 10, 25])),
            "qcs": int(chance.integers(4, 16)),
            "blanks": int(chance.integers(0, 4)),
            "batches": int(chance.choice([1, 1, 2, 3])),
            "effect": chance.choice([0, 0.1, 0.3, 0.6, 1.2]),
            "biology": chance.uniform(0.15, 0.7),
            "noise": chance.uniform(0.03, 0.18),
            "missing": chance.choice([0, 0.05, 0.2]),
            "drift": chance.uniform(0, 0.12),
        }
        return cls(seed, **drawn | fixed)

    def __post_init__(self):
        chance, count = np.random.default_rng(self.seed), self.features
        # Groups take turns in blocks, and the QCs are spread evenly between them.
        blocks = [chance.permutation(self.groups).tolist() for _ in range(self.per_group)]
        runs = [(f"{group}_{n}", "sample", group) for n, block in enumerate(blocks, 1) for group in block]
        for n, at in reversed(list(enumerate(np.linspace(0, len(runs), self.qcs).astype(int), 1))):
            runs.insert(at, (f"QC_{n}", "pooled QC", ""))
        runs += [(f"blank_{n + 1}", "blank", "") for n in range(self.blanks)]
        self.names, self.roles, self.values = map(list, zip(*runs, strict=True))
        self.batch_of = [at * self.batches // len(runs) for at in range(len(runs))]
        self.mz, self.seconds = (
            chance.uniform(90, 600, count).round(4),
            chance.uniform(20, 280, count).round(1),
        )

        usual, roles = chance.normal(12, 1.5, count), np.array(self.roles)
        shifts = {
            group: chance.normal(0, self.effect, count) * (chance.random(count) < 0.5)
            for group in self.groups
        }
        # Metabolites vary together, in pathways, and with heavy tails.
        shared = chance.normal(0, 1, (count, 4)) @ chance.normal(0, 0.3, (4, len(runs)))
        own = 0.7 * chance.standard_t(6, (count, len(runs))) * chance.uniform(0.75, 1.3, len(runs))
        logs = np.column_stack([usual + shifts.get(value, 0) for value in self.values])
        levels = np.exp(logs + self.biology * (shared + own + chance.normal(0, 0.5, len(runs))))
        pool = levels[:, roles == "sample"] if self.per_group else levels
        levels[:, roles != "sample"] = pool.mean(axis=1, keepdims=True)
        levels[:, roles == "blank"] *= chance.choice([0.01, 0.1, 0.3, 0.8], (count, 1))
        trend = np.linspace(0, 1, len(runs)) * chance.normal(-self.drift, self.drift, (count, 1))
        steps = chance.normal(0, 0.07, (count, self.batches))[:, self.batch_of]
        self.truth = levels * np.exp(trend + steps + chance.normal(0, self.noise, levels.shape))
        """What the raw files hold."""
        self.levels = (self.truth * np.exp(chance.normal(0, 0.03, levels.shape))).round()
        self.levels[self.levels < np.quantile(self.levels, self.missing)] = np.nan

    def table(self):
        described = zip(self.names, self.roles, self.values, self.batch_of, strict=True)
        assays = [
            Assay(
                name, Place(MAF, column=name), role, at + 1, str(batch + 1), {FACTOR: value} if value else {}
            )
            for at, (name, role, value, batch) in enumerate(described)
        ]
        features = [f"F{number}" for number in range(self.features)]
        return LevelTable(Place(MAF), assays, features, self.mz, self.seconds, self.levels.copy())

    def scans(self, at, step=3.0):
        chance, found = np.random.default_rng([self.seed, at]), []
        apexes = self.seconds + chance.normal(0, 0.7, self.features)
        for time in np.arange(step, RUN_SECONDS, step):
            heights = self.truth[:, at] * np.exp(-(((time - apexes) / 4) ** 2) / 2)
            masses = self.mz * (1 + chance.normal(0, 2e-6, self.features))
            peaks = [
                *zip(masses[heights > 50], heights[heights > 50], strict=True),
                (84.96, 3e3),
                (610.18, 2e3),
            ]
            found.append(spectra.Spectrum(sorted(peaks), seconds=float(time)))
        return found

    def files(self, write=spectra.cdf, extension="cdf", raw=None, **options):
        """The example study's IDF, with these runs. `raw` gives other bytes for some, by their names."""
        raw = {name: write(self.scans(at, **options)) for at, name in enumerate(self.names)} | (raw or {})
        example = ROOT / "examples" / "study"
        headings, first = (line.split("\t") for line in (example / SDRF).read_text().splitlines()[:2])
        sdrf = [[*headings[:3], "Characteristics[sample_type]", *headings[3:-1]]]
        at_file = sdrf[0].index("Raw Data File")
        sdrf[0][at_file:at_file] = ["Comment[Injection order]", "Comment[Batch]"]
        sdrf[0].append(headings[-1])
        for at, name in enumerate(self.names):
            own = {
                "Source Name": name,
                "Comment[sample_title]": name.replace("_", " "),
                "Characteristics[sample_type]": self.roles[at],
                "Comment[Injection order]": str(at + 1),
                "Comment[Batch]": str(self.batch_of[at] + 1),
                "Raw Data File": f"raw/{name}.{extension}",
                "Comment[Raw Data File md5]": hashlib.md5(raw[name]).hexdigest(),
                headings[-1]: self.values[at],
            }
            if self.roles[at] == "blank":
                own |= dict(
                    zip(headings[1:5], ["blank sample", "2582415", *["not applicable"] * 2], strict=True)
                )
            cells = iter(text.replace("watered_1", name) for text in first)
            row = [next(cells) if heading in headings else "" for heading in sdrf[0]]
            sdrf.append([own.get(heading, text) for heading, text in zip(sdrf[0], row, strict=True)])
        standard = (example / MAF).read_text().splitlines()[0].split("\t")[:19]
        maf = [[*standard, *self.names]]
        for number, (mz, seconds, levels) in enumerate(
            zip(self.mz, self.seconds, self.levels, strict=True), 1
        ):
            own = {
                "mass_to_charge": f"{mz:.4f}",
                "retention_time": f"{seconds / 60:.3f}",
                "peak_identifier": f"F{number}",
            }
            own["metabolite_identification"] = "unknown"
            maf.append(
                [*(own.get(name, "") for name in standard), *(f"{x:.0f}".replace("nan", "") for x in levels)]
            )
        sheets = {
            "study.idf.txt": (example / "study.idf.txt").read_bytes(),
            SDRF: write_tsv(sdrf),
            MAF: write_tsv(maf),
        }
        return sheets | {f"raw/{name}.{extension}": data for name, data in raw.items()}

    def swapped(self, *names):
        """Each of these columns gets the levels of the next."""
        columns = list(map(self.names.index, names))
        self.levels[:, columns] = self.levels[:, np.roll(columns, -1)]
        return self


def judge(table, deposit=None, cache=None):
    """The result for one table. Without a `deposit`, there are no raw files."""
    deposit = deposit or Deposit({}, [], list, metadata_only=True, open_file=open)
    assessment = Assessment(Measurements([table], []), deposit, cache or MemoryCache())
    for _, work in assessment.reading.owed.values():
        work()
    assessment.reading.owed.clear()
    return assessment.judge()[0]


def warnings_in(result):
    return {(one["rule"], one["column"]) for one in result["findings"] if one["severity"] == "warning"}


def plant(rule, table, chance):
    """A copy with one fault, and the headings at which to find it. None stands for the whole table."""
    table = replace(table, levels=table.levels.copy(), assays=[replace(assay) for assay in table.assays])
    levels, samples = table.levels, [at for at in table.having("sample") if table.assays[at].factors]
    first = chance.choice(samples)
    second = chance.choice([at for at in samples if table.assays[at].factors != table.assays[first].factors])
    marked = [first]
    if rule == "quality.drift":
        order = np.array([assay.order for assay in table.assays])
        levels *= 1 - 0.9 * (order - order.min()) / np.ptp(order)
        marked = []
    elif rule == "quality.blank-signal":
        table.assays[first].role = "blank"
        levels[:, first] = levels[:, chance.choice(table.having("pooled QC") or [second])]
        levels[:, first] *= np.exp(chance.normal(0, 0.1, len(levels)))
    elif rule == "quality.assay-empty":
        levels[:, first] = 0
    elif rule == "quality.assay-duplicate":
        levels[:, first], marked = levels[:, second], [first, second]
    elif rule in ("quality.assay-unlike-group", "quality.assay-swapped"):
        if rule == "quality.assay-swapped":
            second = chance.choice([at for at in samples if at != first])
        levels[:, [first, second]], marked = levels[:, [second, first]], [first, second]
    elif rule == "quality.table-unsupported":
        table.levels, marked = chance.permutation(levels), []
    return table, {table.assays[at].name for at in marked} or {None}
