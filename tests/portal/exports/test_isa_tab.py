"""ISA-Tab, as MetaboLights' own library reads it."""

import io
import zipfile

import pytest
from metabolights_utils.provider.study_provider import MetabolightsStudyProvider

from tests.support.files.studies import CONTACT, RAW, Study
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.portal import make_draft, publish
from validators.study.submission_types import SUBMISSION_TYPES
from validators.tables.write import load_rows

pytestmark = pytest.mark.django_db
REAL = ["MTBKS70", "MTBKS85", "MTBKS102", "MTBKS201", "MTBKS208", "MTBKS231", "MTBKS232", "MTBKS238"]


class Read:
    def __init__(self, data, folder):
        zipfile.ZipFile(io.BytesIO(data)).extractall(folder)
        model = MetabolightsStudyProvider().load_study(
            "MTBLS0", str(folder), load_sample_file=True, load_assay_files=True, load_maf_files=True
        )
        self.complaints = [one.short for messages in model.parser_messages.values() for one in messages]
        (self.study,) = model.investigation.studies
        (self.samples,) = (file.table.data for file in model.samples.values())
        (self.assays,) = (file.table.data for file in model.assays.values())
        self.mafs = {name: file.table.data for name, file in model.metabolite_assignments.items()}
        self.text = "".join(path.read_text() for path in folder.iterdir())


@pytest.fixture
def exported(researcher, tmp_path):
    def export(files):
        version = make_draft(researcher, files=files)
        return Read(Api(researcher)("GET", f"{route_of(version)}/exports/isa-tab"), tmp_path)

    return export


def test_a_public_study_is_read_without_complaint_and_without_addresses(researcher, curator, tmp_path):
    study = Study().set_cell(2, RAW, "watered_1.mzML")
    version = publish(make_draft(researcher, files=study.files()), curator)
    read = Read(Api()("GET", f"/public/{version.accession}/exports/isa-tab"), tmp_path)
    assert read.complaints == []
    assert (read.study.identifier, read.study.title) == (version.accession, version.title)
    assert read.study.public_release_date == str(version.published_at.date())
    assert [person.last_name for person in read.study.study_contacts.people] == ["Researcher"]
    assert "example.org" not in read.text

    protocols = {protocol.name: protocol for protocol in read.study.study_protocols.protocols}
    assert [one.term for one in protocols["Extraction"].parameters] == ["Post Extraction", "Derivatization"]
    assert [(one.name, one.type) for one in protocols["Mass spectrometry"].components] == [
        ("Q Exactive", "instrument")
    ]
    tables = [*read.samples.items(), *read.assays.items()]
    assert {cells[0] for heading, cells in tables if heading.startswith("Protocol REF")} == protocols.keys()

    assert read.samples["Characteristics[Organism]"] == ["Solanum lycopersicum"] * 6
    assert read.samples["Term Accession Number"][0] == "http://purl.obolibrary.org/obo/NCBITaxon_4081"
    assert read.samples["Characteristics[Organism part]"] == ["leaf"] * 6
    assert read.samples["Factor Value[watering]"][::3] == ["watered", "drought"]
    assert read.assays["Sample Name"] == read.samples["Sample Name"]
    assert (read.assays["Parameter Value[Temperature]"][0], read.assays["Unit"][0]) == (
        "40",
        "degree Celsius",
    )
    assert sorted(read.assays["Raw Spectral Data File"]) == [f"FILES/{path}" for path in sorted(study.data)]

    maf = read.mafs[read.assays["Metabolite Assignment File"][0]]
    assert list(maf)[4:6] == ["metabolite_identification", "mass_to_charge"]
    assert {column[0]: list(column[1:]) for column in zip(*study.maf, strict=True)}.items() <= maf.items()


def test_the_authors_copy_keeps_contacts_and_awkward_text_and_columns(exported):
    study = Study().set_field("Study Description", 'Two\nlines,\ta "tab" and a 5" column.')
    study.set_field("Our own field", "kept").add_column("Our own column", "also kept")
    study.add_column("Unit[time]", "stray", after="Comment[sample_title]")
    study.add_column("Term Source REF", "PO", after="Characteristics[tissue]")
    read = exported(study.files(workbook=True))
    assert read.complaints == []
    assert read.study.study_contacts.people[0].email == CONTACT
    assert read.study.description == "Two lines, a “tab” and a 5” column."
    assert {one.name: one.value for one in read.study.comments}["Our own field"] == ["kept"]
    assert read.assays["Comment[Our own column]"][0] == "also kept"
    assert (read.samples["Comment[Unit(time)]"][0], read.samples["Term Source REF.1"][0]) == ("stray", "PO")


def test_replicates_are_one_sample_and_a_factor_of_the_run_stays_with_the_assay(exported):
    study = Study().add_column("Factor Value[batch]", "first")
    study.sdrf.append(list(study.sdrf[1]))
    study.set_cell(8, "Assay Name", "again").set_cell(8, "Factor Value[batch]", "second")
    read = exported(study.files())
    assert (len(read.samples["Sample Name"]), len(read.assays["Sample Name"])) == (6, 7)
    assert "Factor Value[watering]" in read.samples
    assert read.assays["Factor Value[batch]"][-2:] == ["first", "second"]


@pytest.mark.slow
@pytest.mark.parametrize("kind", SUBMISSION_TYPES.values(), ids=SUBMISSION_TYPES)
def test_every_cell_of_each_submission_type_arrives(exported, kind):
    study = Study().set_field("Comment[Submission type]", kind.name)
    cells = [f"cell{number}" for number in range(len(kind.headings))]
    study.sdrf, study.data = [kind.headings, cells], {}
    study.set_cell(2, "Metabolite Assignment File", "study.maf.txt")
    study.set_cell(2, "Comment[Metabolite Assignment File md5]", "")
    read = exported(study.files())
    assert read.complaints == []
    written = {cells[0].removeprefix("FILES/") for cells in [*read.samples.values(), *read.assays.values()]}
    assert {cell for cell in cells if cell.startswith("cell")} <= written
    assert ("NMR Assay Name" if kind.nmr else "MS Assay Name") in read.assays
    assert ("chemical_shift" in next(iter(read.mafs.values()))) == kind.nmr


@pytest.mark.slow
@pytest.mark.parametrize("name", REAL)
def test_real_studies_keep_their_samples_and_assays(exported, shared, name):
    folder = shared / "real" / "study" / "metabobank" / name
    read = exported({path.name: path.read_bytes() for path in folder.iterdir()})
    headings, *rows = filter(None, load_rows((folder / f"{name}.sdrf.txt").read_bytes().strip() + b"\n"))
    samples = [row[headings.index("Sample Name")] for row in rows]
    # Only one of these studies comes with its MAF.
    absent = {name for name in read.assays["Metabolite Assignment File"] if name.startswith("FILES/")}
    assert set(read.complaints) == {"File does not exist or it is not a file" for _ in absent}
    assert read.assays["Sample Name"] == samples
    assert set(read.samples["Sample Name"]) == set(samples)


def test_without_sample_names_it_is_refused_with_the_reason(researcher):
    version = make_draft(researcher, files=Study().remove_column("Sample Name").files())
    refusal = Api(researcher)("GET", f"{route_of(version)}/exports/isa-tab", status=409)
    assert "Sample Name" in refusal["detail"]
