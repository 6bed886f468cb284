"""The figures of one record, and the yearly table of many."""

import re
from collections import defaultdict
from collections.abc import Iterator
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from submissions.catalog.models import MonthlyUsage
from submissions.catalog.usage.counting import DOWNLOADS, VIEWS
from submissions.core.models import Group, Version
from submissions.core.references import LISTS
from validators.tables.write import write_tsv

_ABOUT = ("accession", "title", "kind", "state", "group", "first_published", "doi", "funding", "publications")
_MONTHS = range(1, 13)


def totals_of(version: Version) -> dict[str, int]:
    sums = MonthlyUsage.objects.filter(submission=version.submission_id).aggregate(Sum(VIEWS), Sum(DOWNLOADS))
    return {what: sums[f"{what}__sum"] or 0 for what in (VIEWS, DOWNLOADS)}


def _published(group: Group | None) -> QuerySet[Version]:
    versions = Version.objects.filter(published_at__isnull=False)
    return versions.filter(submission__group=group) if group else versions


def years_of(group: Group | None) -> range:
    """The newest first."""
    first = _published(group).order_by("published_at").values_list("published_at", flat=True).first()
    return range(timezone.localdate().year, (first or timezone.now()).year - 1, -1)


def chosen_year(request: HttpRequest) -> int:
    given = request.GET.get("year", "")
    return int(given) if re.fullmatch("2[0-9]{3}", given) else timezone.localdate().year


def yearly_table(year: int, group: Group | None = None) -> HttpResponse:
    """A row for each record that was public by the end of the year, of the group or of the whole site."""
    headers = {"Content-Disposition": f'attachment; filename="usage-{year}.tsv"'}
    return HttpResponse(
        write_tsv(_rows(year, group)), "text/tab-separated-values; charset=utf-8", headers=headers
    )


def _rows(year: int, group: Group | None) -> Iterator[list[str]]:
    counted = (VIEWS, DOWNLOADS)
    yield [*_ABOUT, *counted, *(f"{what}_{year}-{month:02}" for what in counted for month in _MONTHS)]
    versions = _published(group).filter(published_at__year__lte=year)
    usage = MonthlyUsage.objects.filter(month__year=year, submission__in=versions.values("submission"))
    by_record: dict[UUID, dict[int, MonthlyUsage]] = defaultdict(dict)
    for one in usage:
        by_record[one.submission_id][one.month.month] = one
    firsts = dict(versions.order_by("-number").values_list("submission", "published_at"))
    later = versions.filter(submission=OuterRef("submission"), number__gt=OuterRef("number"))
    newest = (
        versions.exclude(Exists(later)).select_related("submission__group").defer("metadata", "sheet_details")
    )
    for version in newest.order_by("submission__created_at", "pk"):
        record, months = version.submission, by_record[version.submission_id]
        figures = [[getattr(months.get(month), what, 0) for month in _MONTHS] for what in counted]
        lists = (
            "; ".join(LISTS[name].show(one).text for one in record.references.get(name, []))
            for name in ("funding", "publications")
        )
        about = (
            record.accession,
            version.title,
            record.kind,
            version.state,
            record.group or "",
            f"{firsts[record.pk]:%Y-%m-%d}",
            record.public_doi,
            *lists,
        )
        yield list(map(str, [*about, *map(sum, figures), *figures[0], *figures[1]]))
