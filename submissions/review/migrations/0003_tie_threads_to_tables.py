from django.db import migrations


def tie_threads(apps, schema_editor):
    for thread in apps.get_model("review", "Thread").objects.exclude(row=None):
        tables = apps.get_model("files", "StoredTable").objects.filter(version=thread.version_id)
        thread.table_key = (
            tables.filter(path=thread.file, sheet=thread.sheet).values_list("key", flat=True).first()
        )
        thread.save()


class Migration(migrations.Migration):
    dependencies = [("review", "0002_follow_cells"), ("files", "0004_tables_outlive_uploads")]

    operations = [migrations.RunPython(tie_threads, migrations.RunPython.noop)]
