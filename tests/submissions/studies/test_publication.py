import io
from datetime import timedelta

import pytest
from django.utils import timezone

from submissions.core.refusals import Conflict
from submissions.files.deposits import deposit_of
from submissions.files.storage.blobs import read_blob
from submissions.files.tables import edit_table
from tests.support.files.studies import CONTACT, Study, check_files, faults, md5, zipped
from tests.support.in_process.portal import make_draft, publish, settle, submit
from validators.tables.read import read_tables
from validators.tables.write import dump_rows, load_rows, write_workbook

pytestmark = pytest.mark.django_db
MAF = "Metabolite Assignment File"
MAF_MD5 = "Comment[Metabolite Assignment File md5]"


def public_files(version):
    return {file.path: read_blob(file.blob_id) for file in version.public_files.all()}


def export(version, name, public=False):
    found = next(export for export in version.kind.exports(version) if export.name == name)
    return b"".join(found.build(version, public))


def leaky_study():
    study = Study().set_field("Comment[Corresponding e-mail]", "someone at example.org")
    study.set_field("Person Phone", "+00 555 0100").set_field("Comment[Contributor]", "B <b@example.org>")
    study.field("Study Description")[1] += f" Write to {CONTACT.upper()}."
    study.field("Person Affiliation")[1] += ", lab(at)example.org"
    study.idf.append(["# private note"])
    study.add_column("Comment[operator]", "operator@example.org")
    study.maf[1][study.maf[0].index("search_engine")] = "ask maf@example.org"
    return study


def test_details_come_from_the_idf(researcher):
    day = timezone.localdate() + timedelta(days=90)
    version = make_draft(researcher, files=leaky_study().set_field("Public Release Date", str(day)).files())
    assert version.title == "Leaf metabolites of tomato after ten days of drought"
    assert version.description.endswith("Write to [address removed].")
    assert [author["name"] for author in version.authors] == ["Example Researcher"]
    assert version.hold_until == day


@pytest.mark.parametrize("workbook", [False, True])
def test_the_public_copy_holds_no_address_and_is_a_valid_study(researcher, curator, workbook):
    study = leaky_study()
    study.add_column(MAF_MD5, md5(dump_rows(study.maf)), after=MAF)
    version = publish(
        make_draft(researcher, files={"all.zip": zipped(study.files(workbook=workbook))}), curator
    )
    files = public_files(version)
    sheets = [f"{version.accession}.idf.txt", f"{version.accession}.sdrf.txt", "study.maf.txt"]
    assert sorted(files) == sorted([*sheets, *study.data])
    assert {path: files[path] for path in study.data} == study.data

    description = version.kind.describe(version, deposit_of(version))
    public = [files[path] for path in sheets] + [export(version, "idf", True), description.text.encode()]
    public += [
        dump_rows(table.rows) for table in read_tables(io.BytesIO(export(version, "workbook", True)), "x")
    ]
    for secret in (b"example.org", b"555 0100", b"private note"):
        assert secret not in b"".join(public).lower()
    assert b"N[C@@H](CCC(O)=O)C(O)=O" in files["study.maf.txt"]

    idf = {row[0]: row[1:] for row in load_rows(files[sheets[0]]) if row}
    assert idf["Comment[Accession]"] == [version.versioned_accession]
    assert idf["Public Release Date"] == idf["Comment[Submission Date]"] == [str(timezone.localdate())]
    assert md5(files["study.maf.txt"]).encode() in files[sheets[1]]
    assert [finding.rule for finding in faults(check_files(files))] == ["idf.submitter-email-absent"]


def test_a_maf_in_the_workbook_becomes_a_file_that_the_sdrf_names(researcher, curator):
    study = Study().set_column(MAF, "MB_MAF")
    book = write_workbook({"MB_Study_IDF": study.idf, "MB_Assay_SDRF": study.sdrf, "MB_MAF": study.maf})
    files = public_files(
        publish(make_draft(researcher, files={"My study.xlsx": book, **study.data}), curator)
    )
    assert load_rows(files["My_study.maf.txt"])[0] == study.maf[0]
    assert check_files(files).valid
    assert not any(path.endswith(".xlsx") for path in files)


def test_processed_data_that_look_like_a_maf_are_published_as_they_are(researcher, curator):
    study = Study().set_column("Processed Data File", "peaks.csv")
    study.data["peaks.csv"] = b"metabolite_identification,area\r\nproline,5\r\n"
    files = public_files(publish(make_draft(researcher, files=study.files()), curator))
    assert files["peaks.csv"] == study.data["peaks.csv"]


def test_editing_a_maf_updates_its_declared_sum(researcher):
    study = Study()
    study.add_column(MAF_MD5, md5(dump_rows(study.maf)), after=MAF)
    version = make_draft(researcher, files=study.files())
    edit_table(researcher, version.tables.get(role="maf"), lambda rows: rows[:-1])
    assert faults(settle(version)) == []
    assert md5(dump_rows(study.maf[:-1])).encode() in export(version, "sdrf")


def test_a_maf_alone_cannot_be_submitted(researcher):
    version = make_draft(researcher, files={"study.maf.txt": Study().files()["study.maf.txt"]})
    with pytest.raises(Conflict, match="Describe the study"):
        submit(version)


def test_the_catalogue_learns_organism_technique_and_compounds(researcher):
    study = Study().set_cell(2, "Characteristics[organism]", "blank sample")
    version = make_draft(
        researcher, files=study.set_cell(2, "Characteristics[taxonomy_id]", "2582415").files()
    )
    found = version.kind.describe(version, deposit_of(version))
    assert (found.techniques, found.organisms) == (["LC-MS"], ["Solanum lycopersicum"])
    assert found.instruments == ["Q Exactive"]
    assert (found.compounds[0].name, found.compounds[0].inchikey) == (
        "L-proline",
        "ONIBWKKTOPOVIA-BYPYZUCNSA-N",
    )
