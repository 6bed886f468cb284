"""Previews are kept with all other derived data."""

from django.db import migrations


def move_previews(apps, schema_editor):
    DerivedData = apps.get_model("files", "DerivedData")
    previews = apps.get_model("measurements", "Digest").objects.values_list("version", "content")
    DerivedData.objects.bulk_create(
        (
            DerivedData(version_id=version, name="preview", algorithm=1, is_current=True, content_id=content)
            for version, content in previews
        ),
        batch_size=500,
    )


class Migration(migrations.Migration):
    dependencies = [("measurements", "0001_initial"), ("files", "0005_derived_data")]

    operations = [migrations.RunPython(move_previews, migrations.RunPython.noop)]
