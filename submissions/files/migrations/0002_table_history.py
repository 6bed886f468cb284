import django.db.models.deletion
import django.utils.timezone
import uuid
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0003_withdrawal_and_workers"),
        ("files", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="blob",
            name="archive_format",
            field=models.CharField(
                blank=True,
                db_default="",
                help_text="What it is under an archive's name, unless unknown.",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="file",
            name="table_sha256",
            field=models.CharField(
                blank=True,
                db_default="",
                help_text="Set where its bytes are those of a table that was typed or edited, and not the blob's.",
                max_length=64,
            ),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="arrival",
            field=models.PositiveIntegerField(
                default=0, help_text="The version's revision that brought the source."
            ),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="content_revision",
            field=models.PositiveIntegerField(default=0, help_text="Later edits are applied to `content`."),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="is_removed",
            field=models.BooleanField(default=False, help_text="Only its history is left."),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="is_spare",
            field=models.BooleanField(
                default=False, help_text="Its role is single, and another table counts."
            ),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="is_typed",
            field=models.BooleanField(default=False, help_text="The portal made its file."),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="key",
            field=models.UUIDField(
                default=uuid.uuid4, help_text="Stays the same in later versions of the record."
            ),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="md5",
            field=models.CharField(blank=True, max_length=32),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="sha256",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="size",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="source",
            field=models.ForeignKey(
                help_text="The file as it came.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="files.blob",
            ),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="source_rows",
            field=models.ForeignKey(
                help_text="The sheet as it came, if that is known.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="files.blob",
            ),
        ),
        migrations.AddField(
            model_name="storedtable",
            name="upload_key",
            field=models.UUIDField(help_text="Of the upload that holds its file now.", null=True),
        ),
        migrations.AddField(
            model_name="upload",
            name="original_folder",
            field=models.TextField(
                blank=True,
                db_default="",
                help_text="Where it was uploaded to, if `renamed` holds its own path under ''.",
            ),
        ),
        migrations.AddField(
            model_name="upload",
            name="user",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AlterField(
            model_name="blob",
            name="inspector_version",
            field=models.PositiveIntegerField(help_text="0 where the bytes have not been inspected."),
        ),
        migrations.AlterField(
            model_name="storedtable",
            name="edits",
            field=models.PositiveIntegerField(default=0, help_text="Its revision, which each change raises."),
        ),
        migrations.CreateModel(
            name="Rename",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("old_path", models.TextField()),
                ("sha256", models.CharField(max_length=64)),
                ("new_path", models.TextField()),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="renames", to="core.version"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TableRevision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("upload", "Upload"),
                            ("create", "Create"),
                            ("edit", "Edit"),
                            ("reapply", "Reapply"),
                            ("restore", "Restore"),
                            ("remove", "Remove"),
                        ],
                        max_length=10,
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("summary", models.TextField(blank=True)),
                ("edits", models.JSONField(default=list)),
                ("file_name", models.TextField(blank=True)),
                (
                    "set_aside",
                    models.JSONField(
                        default=dict, help_text="How many edits it set aside, and the first of them."
                    ),
                ),
                (
                    "is_pending",
                    models.BooleanField(
                        default=False, help_text="No author has applied or dismissed those yet."
                    ),
                ),
                (
                    "actor",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "base",
                    models.ForeignKey(
                        blank=True,
                        help_text="What the edits it set aside were made to.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.blob",
                    ),
                ),
                (
                    "content",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.blob",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        blank=True,
                        help_text="As uploaded.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.blob",
                    ),
                ),
                (
                    "table",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="revisions",
                        to="files.storedtable",
                    ),
                ),
            ],
            options={
                "ordering": ["-number"],
                "indexes": [
                    models.Index(
                        condition=models.Q(("is_pending", True)), fields=["table"], name="pending_revisions"
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("table", "number"), name="one_revision_per_number")
                ],
            },
        ),
    ]
