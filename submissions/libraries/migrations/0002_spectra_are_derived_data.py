"""Each check has built its library's spectra, so those of checked versions are current."""

from django.db import migrations


def mark_built(apps, schema_editor):
    DerivedData = apps.get_model("files", "DerivedData")
    checked = apps.get_model("core", "Version").objects.filter(submission__kind="library", checked_revision__gt=0)
    DerivedData.objects.bulk_create(
        (
            DerivedData(version_id=version, name="spectra", algorithm=1, is_current=True)
            for version in checked.values_list("pk", flat=True)
        ),
        batch_size=500,
    )


class Migration(migrations.Migration):
    dependencies = [("libraries", "0001_initial"), ("files", "0005_derived_data")]

    operations = [migrations.RunPython(mark_built, migrations.RunPython.noop)]
