"""The databases stemmed differently, and PostgreSQL dropped words. Jobs list each version again, with stems."""

from django.db import migrations

STATEMENTS = {
    "sqlite": [
        "DROP TABLE catalog_fulltext",
        "CREATE VIRTUAL TABLE catalog_fulltext USING fts5(title_words, other_words, tokenize='unicode61')",
        """INSERT INTO catalog_fulltext(rowid, title_words, other_words)
            SELECT version_id, title_words, other_words FROM catalog_listing""",
    ],
    "postgresql": [
        "ALTER TABLE catalog_listing DROP COLUMN document",
        """ALTER TABLE catalog_listing ADD COLUMN document tsvector GENERATED ALWAYS AS (
            setweight(to_tsvector('simple', title_words), 'A') || to_tsvector('simple', other_words)
        ) STORED""",
        "CREATE INDEX catalog_fulltext ON catalog_listing USING gin (document)",
    ],
}


def index_again(apps, schema_editor):
    for statement in STATEMENTS[schema_editor.connection.vendor]:
        schema_editor.execute(statement, None)
    for version in apps.get_model("core", "Version").objects.filter(state="public").order_by("published_at"):
        apps.get_model("core", "Job").objects.get_or_create(
            task="list", version=version, defaults={"queue": "derive", "holds_report": False}
        )


class Migration(migrations.Migration):
    dependencies = [("catalog", "0005_disputed_identifiers")]

    operations = [migrations.RunPython(index_again, migrations.RunPython.noop)]
