"""Gives stored records what the new fields say, and ends what would have gone public against its authors' word."""

from django.db import migrations
from django.db.models import Max, Q


def note(apps, version, action, text):
    apps.get_model("core", "Event").objects.create(
        submission_id=version.submission_id, version_number=version.number, action=action, text=text
    )


def withdraw_whole_records(apps, schema_editor):
    Version = apps.get_model("core", "Version")
    for last in Version.objects.filter(state="withdrawn").order_by("number"):
        record = last.submission
        others = record.versions.exclude(state="withdrawn")
        # An owner or an admin who published a later version has said the last word. A hold date has not.
        released = record.events.filter(action="release", actor__isnull=False).values("version_number")
        if others.filter(state="public", number__in=released).exists():
            continue
        record.withdrawn_at = last.withdrawn_at
        record.save()
        for version in others:
            version.state, version.is_newest_public, version.hold_until = "withdrawn", False, None
            version.withdrawn_at, version.withdrawal_reason = last.withdrawn_at, last.withdrawal_reason
            version.save()
            note(apps, version, "withdraw", f"ended version {version.number}, since the record is withdrawn")


def tie_links_to_versions(apps, schema_editor):
    for link in apps.get_model("core", "ReviewerLink").objects.all():
        then = link.submission.versions.filter(created_at__lte=link.created_at)
        link.version_number = then.aggregate(number=Max("number"))["number"] or 1
        link.save()


def count_published_versions(apps, schema_editor):
    Counter = apps.get_model("core", "AccessionCounter")
    published = apps.get_model("core", "Version").objects.exclude(published_at=None)
    for accession, last in published.values_list("submission__accession").annotate(Max("number")):
        Counter.objects.create(prefix=f"{accession}.", last=last)


def clear_outdated_holds(apps, schema_editor):
    held = apps.get_model("core", "Version").objects.filter(published_at=None).exclude(hold_until=None)
    for version in held:
        day, said = str(version.hold_until), version.sheet_details.get("hold_until")
        chosen = version.submission.events.filter(
            action="hold", version_number=version.number, text__endswith=day
        )
        if said is not None and (not said or said > day) and not chosen.exists():
            version.hold_until = None
            version.save()
            note(apps, version, "hold", f"removed the hold date {day}, which the sheet no longer gives")


def unassign_former_curators(apps, schema_editor):
    under_way = apps.get_model("core", "Version").objects.filter(
        state__in=["draft", "changes-requested", "submitted", "accepted"]
    )
    needs_admin = Q(submission__kind="library", assignee__role="curator")
    under_way.filter(Q(assignee__is_active=False) | Q(assignee__role="researcher") | needs_admin).update(
        assignee=None
    )


class Migration(migrations.Migration):
    dependencies = [("core", "0003_withdrawal_and_workers")]

    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (
            withdraw_whole_records,
            tie_links_to_versions,
            count_published_versions,
            clear_outdated_holds,
            unassign_former_curators,
        )
    ]
