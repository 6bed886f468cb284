"""The database's own full-text index: FTS5 on SQLite, a tsvector on PostgreSQL.

Words are split here for both, so they agree, and so no user's text is ever read as query syntax.
"""

import re
import unicodedata

from django.db import connection
from django.db.models.expressions import RawSQL

# Chinese and Japanese are written without spaces, so each character counts as a word.
_IDEOGRAPHS = "\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_IDEOGRAPHS}]|[^\W_{_IDEOGRAPHS}]+")
_ACCENT = re.compile("[\u0300-\u036f]")
# PostgreSQL's English dictionary drops these, so a query must not need them on SQLite either.
_TOO_COMMON = frozenset(["a", "an", "and", "by", "for", "from", "in", "of", "on", "or", "the", "to", "with"])
LONGEST_WORD = 80
MOST_QUERY_WORDS = 30
# A tsvector holds 1 MB.
MOST_BYTES = 400_000


def words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text.casefold())))
    return [word[:LONGEST_WORD] for word in _WORD.findall(plain)]


def indexable(text: str) -> str:
    return " ".join(dict.fromkeys(words(text))).encode()[:MOST_BYTES].decode(errors="ignore")


def matching(query: str, *, title_only: bool = False) -> RawSQL | None:
    """A subquery for the ids of the listings that hold every word. None where the query has no word."""
    found = words(query)
    wanted = ([word for word in found if word not in _TOO_COMMON] or found)[:MOST_QUERY_WORDS]
    if not wanted:
        return None
    # A word may be the start of a longer one, but MTBP1 must not find MTBP10.
    terms = [(word, word.isalpha() and len(word) > 2) for word in wanted]
    if connection.vendor == "postgresql":
        weight = "A" if title_only else "AD"
        expression = " & ".join(f"'{word}':{'*' * is_start}{weight}" for word, is_start in terms)
        sql = "SELECT version_id FROM catalog_listing WHERE document @@ to_tsquery('english', %s)"
        return RawSQL(sql, [expression])
    expression = " ".join(f'"{word}"{"*" * is_start}' for word, is_start in terms)
    sql = "SELECT rowid FROM catalog_fulltext WHERE catalog_fulltext MATCH %s"
    return RawSQL(sql, [f"title_words: ({expression})" if title_only else expression])
