from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("review", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="thread",
            name="row_digest",
            field=models.CharField(blank=True, help_text="Finds its row if that comes back.", max_length=32),
        ),
        migrations.AddField(
            model_name="thread",
            name="table_key",
            field=models.UUIDField(blank=True, null=True),
        ),
    ]
