"""The database's own full-text index: FTS5 on SQLite, a tsvector on PostgreSQL.

Words are split and stemmed here for both, so they agree, and so no user's text is ever read as query syntax.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache

import snowballstemmer
from django.db import connection
from django.db.models.expressions import RawSQL

from validators.study.submission_types import SUBMISSION_TYPES
from validators.study.vocabularies import COMMON_NAMES

# Chinese and Japanese are written without spaces, so each character counts as a word.
_IDEOGRAPHS = "\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_IDEOGRAPHS}]|[^\W_{_IDEOGRAPHS}]+")
_ACCENT = re.compile("[\u0300-\u036f]")
# A query does not need these, unless it has nothing else.
_TOO_COMMON = frozenset(["a", "an", "and", "by", "for", "from", "in", "of", "on", "or", "the", "to", "with"])
LONGEST_WORD = 80
MOST_QUERY_WORDS = 30
# A tsvector holds 1 MB.
MOST_BYTES = 400_000


def words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text.casefold())))
    return [word[:LONGEST_WORD] for word in _WORD.findall(plain)]


@lru_cache(maxsize=100_000)
def stem(word: str) -> str:
    # A stemmer holds the word that it works on, so threads cannot share one.
    return str(snowballstemmer.stemmer("english").stemWord(word)) if word.isalpha() else word


def indexable(text: str) -> str:
    """Each word, so that its start finds it, and its stem, so that its other forms do."""
    forms = (form for word in dict.fromkeys(words(text)) for form in (word, stem(word)))
    return " ".join(dict.fromkeys(forms)).encode()[:MOST_BYTES].decode(errors="ignore")


@cache
def _other_names() -> dict[str, list[str]]:
    """The words that a record has for `human` or `LCMS`, by the stem of these."""
    names = {**{common: name for name, common in COMMON_NAMES.items()}, "mice": "Mus musculus"}
    names |= {name.replace("-", ""): name for name in (*SUBMISSION_TYPES, "LC-MS-MS", "MS-MS", "UPLC-MS")}
    return {stem(name.casefold()): words(meant) for name, meant in names.items() if " " not in name}


def matching(query: str, *, title_only: bool = False) -> RawSQL | None:
    """A subquery for the ids of the listings that hold every word. None where the query has no word."""
    found = words(query)
    wanted = ([word for word in found if word not in _TOO_COMMON] or found)[:MOST_QUERY_WORDS]
    if not wanted:
        return None
    if connection.vendor == "postgresql":
        weight = "A" if title_only else "AD"
        expression = _expression(wanted, lambda word, star: f"'{word}':{star}{weight}", " & ", " | ")
        sql = "SELECT version_id FROM catalog_listing WHERE document @@ to_tsquery('simple', %s)"
        return RawSQL(sql, [expression])
    expression = _expression(wanted, lambda word, star: f'"{word}"{star}', " AND ", " OR ")
    sql = "SELECT rowid FROM catalog_fulltext WHERE catalog_fulltext MATCH %s"
    return RawSQL(sql, [f"title_words: ({expression})" if title_only else expression])


def _expression(wanted: list[str], term: Callable[[str, str], str], both: str, either: str) -> str:
    def any_form(word: str) -> str:
        # A word may be the start of a longer one, but MTBP1 must not find MTBP10.
        forms = [term(word, "*" * (word.isalpha() and len(word) > 2)), term(stem(word), "")]
        if other := _other_names().get(stem(word)):
            forms.append(f"({both.join(term(part, '') for part in other)})")
        return f"({either.join(forms)})"

    return both.join(map(any_form, wanted))
