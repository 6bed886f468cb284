import re
from urllib.parse import quote

from django.conf import settings
from django.urls import reverse

from submissions.core.links import absolute_url
from submissions.core.models import Version
from submissions.core.references import doi_url

_TEX = {
    "\\": r"\textbackslash{}",
    # BibTeX counts braces even after a backslash.
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    **{sign: f"\\{sign}" for sign in "&%$#_"},
}


def record_url(version: Version) -> str:
    """The address of this very version."""
    return absolute_url(reverse("catalog:record", args=[version.versioned_accession]))


def cited_url(version: Version) -> str:
    return doi_url(version.cited_doi) if version.cited_doi else record_url(version)


def year_of(version: Version) -> int:
    assert version.published_at is not None
    return version.published_at.year


def as_text(version: Version) -> str:
    authors = ", ".join(author["name"] for author in version.authors)
    title = version.title if version.title.endswith((".", "?", "!")) else f"{version.title}."
    source = f"{settings.METABOPORT_SITE_NAME}, {version.versioned_accession}"
    return f"{authors} ({year_of(version)}). {title} {source}. {cited_url(version)}"


def as_bibtex(version: Version) -> str:
    fields = {
        "author": " and ".join(_name(author["name"]) for author in version.authors),
        "title": f"{{{_escaped(version.title)}}}",
        "year": year_of(version),
        "publisher": _escaped(settings.METABOPORT_SITE_NAME),
        "note": f"Data set {version.versioned_accession}",
        "url": record_url(version),
        **(
            {"doi": re.sub(r"[{}\\]", lambda sign: quote(sign[0]), version.cited_doi)}
            if version.cited_doi
            else {}
        ),
    }
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items())
    return f"@misc{{{version.versioned_accession},\n{lines}}}\n"


def as_ris(version: Version) -> str:
    tags = [
        ("TY", "DATA"),
        *(("AU", author["name"]) for author in version.authors),
        ("TI", version.title),
        ("PY", year_of(version)),
        ("PB", settings.METABOPORT_SITE_NAME),
        ("AN", version.versioned_accession),
        ("ET", version.number),
        ("AB", version.description),
        ("DO", version.cited_doi),
        ("UR", record_url(version)),
    ]
    return (
        "".join(f"{tag}  - {' '.join(str(value).split())}\r\n" for tag, value in tags if value) + "ER  - \r\n"
    )


def _escaped(text: str) -> str:
    return "".join(_TEX.get(character, character) for character in " ".join(text.split()))


def _name(name: str) -> str:
    """Braces keep BibTeX from splitting a group's name at `and` or at its commas."""
    is_one_piece = re.search(r"\band\b", name, re.IGNORECASE) or name.count(",") > 1
    return f"{{{_escaped(name)}}}" if is_one_piece else _escaped(name)
