from django.db import migrations
from django.db.models import OuterRef, Subquery
from django.db.models.functions import Coalesce


def fill(apps, schema_editor):
    published = apps.get_model("core", "Version").objects.filter(submission=OuterRef("pk"), published_at__isnull=False)
    last = Subquery(published.order_by("-number").values("published_at")[:1])
    apps.get_model("core", "Submission").objects.update(public_changed_at=Coalesce("withdrawn_at", last))


class Migration(migrations.Migration):
    dependencies = [("core", "0006_groups_and_references")]
    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
