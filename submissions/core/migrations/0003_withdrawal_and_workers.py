from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0002_index_listed_versions"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="is_refused",
            field=models.BooleanField(db_default=False, default=False, help_text="It needs an admin's fix."),
        ),
        migrations.AddField(
            model_name="job",
            name="worker",
            field=models.CharField(
                blank=True, db_default="", help_text="The last to take it.", max_length=32
            ),
        ),
        migrations.AddField(
            model_name="reviewerlink",
            name="version_number",
            field=models.PositiveIntegerField(
                db_default=1, default=1, help_text="The version that it shows."
            ),
        ),
        migrations.AddField(
            model_name="submission",
            name="withdrawn_at",
            field=models.DateTimeField(blank=True, help_text="It ends every version, for good.", null=True),
        ),
        migrations.AddField(
            model_name="version",
            name="hold_set_during_check",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="A date that this check finds in a sheet may be the older.",
            ),
        ),
        migrations.AddField(
            model_name="waiver",
            name="is_needed",
            field=models.BooleanField(db_default=True, default=True, help_text="The report has its error."),
        ),
        migrations.AlterField(
            model_name="accessioncounter",
            name="prefix",
            field=models.CharField(max_length=40, primary_key=True, serialize=False),
        ),
    ]
