from collections.abc import Callable
from typing import Any

from django.db import migrations

_ADD = """INSERT INTO catalog_fulltext(rowid, title_words, other_words)
    VALUES (new.version_id, new.title_words, new.other_words);"""
_DROP = "DELETE FROM catalog_fulltext WHERE rowid = old.version_id;"

CREATE = {
    "sqlite": [
        "CREATE VIRTUAL TABLE catalog_fulltext USING fts5(title_words, other_words, tokenize='porter')",
        f"CREATE TRIGGER catalog_listed AFTER INSERT ON catalog_listing BEGIN {_ADD} END",
        f"CREATE TRIGGER catalog_relisted AFTER UPDATE ON catalog_listing BEGIN {_DROP} {_ADD} END",
        f"CREATE TRIGGER catalog_unlisted AFTER DELETE ON catalog_listing BEGIN {_DROP} END",
    ],
    "postgresql": [
        """ALTER TABLE catalog_listing ADD COLUMN document tsvector GENERATED ALWAYS AS (
            setweight(to_tsvector('english', title_words), 'A') || to_tsvector('english', other_words)
        ) STORED""",
        "CREATE INDEX catalog_fulltext ON catalog_listing USING gin (document)",
    ],
}
REMOVE = {
    "sqlite": [
        "DROP TRIGGER catalog_listed",
        "DROP TRIGGER catalog_relisted",
        "DROP TRIGGER catalog_unlisted",
        "DROP TABLE catalog_fulltext",
    ],
    "postgresql": ["ALTER TABLE catalog_listing DROP COLUMN document"],
}


def _running(statements: dict[str, list[str]]) -> Callable[[Any, Any], None]:
    def run(apps: Any, schema_editor: Any) -> None:
        for statement in statements[schema_editor.connection.vendor]:
            schema_editor.execute(statement, None)

    return run


class Migration(migrations.Migration):
    dependencies = [("catalog", "0001_initial")]
    operations = [migrations.RunPython(_running(CREATE), _running(REMOVE))]
