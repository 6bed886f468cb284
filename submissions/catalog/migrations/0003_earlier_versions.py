from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0002_fulltext"),
    ]

    operations = [
        migrations.AddField(
            model_name="mentionkey",
            name="is_current",
            field=models.BooleanField(db_default=True, default=True, help_text="Of a newest public version."),
        ),
        migrations.AddIndex(
            model_name="mentionkey",
            index=models.Index(fields=["key", "is_current"], name="catalog_men_key_6b13a7_idx"),
        ),
    ]
