from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("measurements", "0002_previews_are_derived_data")]

    operations = [migrations.DeleteModel("Digest")]
