"""Publishing a version removed the listing of the one before it. A job makes it again from that version's tables."""

from django.db import migrations


def list_earlier_versions(apps, schema_editor):
    apps.get_model("catalog", "Listing").objects.filter(version__state="withdrawn").delete()
    for version in apps.get_model("core", "Version").objects.filter(state="public", listing=None):
        apps.get_model("core", "Job").objects.create(
            task="list", queue="celery", version=version, holds_report=False
        )


class Migration(migrations.Migration):
    dependencies = [("catalog", "0003_earlier_versions"), ("core", "0004_repair_records")]

    operations = [migrations.RunPython(list_earlier_versions, migrations.RunPython.noop)]
