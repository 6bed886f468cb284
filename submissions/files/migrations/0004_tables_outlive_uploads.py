from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("files", "0003_fill_table_history")]

    operations = [
        migrations.RemoveField(model_name="storedtable", name="upload"),
        migrations.AlterField(
            model_name="storedtable",
            name="upload_key",
            field=models.UUIDField(help_text="Of the upload that holds its file now."),
        ),
    ]
