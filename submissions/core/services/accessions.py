"""Accessions and version numbers. Once cited, neither is ever given to other content."""

from django.conf import settings

from submissions.core.models import AccessionCounter, Submission, Version


def give_accession(submission: Submission) -> None:
    if submission.accession:
        return
    prefix = settings.METABOPORT_ACCESSION_PREFIX
    counter, _ = AccessionCounter.objects.select_for_update().get_or_create(prefix=prefix)
    counter.last += 1
    counter.save()
    submission.accession = f"{prefix}{counter.last}"
    submission.save()


def last_published_number(submission: Submission) -> int:
    """After an older backup was restored, it may be that of a version which the site no longer holds."""
    counter = AccessionCounter.objects.filter(prefix=f"{submission.accession}.").first()
    return counter.last if counter else 0


def count_published(version: Version) -> None:
    AccessionCounter.objects.update_or_create(
        prefix=f"{version.accession}.", defaults={"last": version.number}
    )


def skip_published_numbers(version: Version) -> None:
    """Give an unpublished version the next free number, if its own has been published with other content."""
    number = last_published_number(version.submission) + 1
    if version.published_at is None and version.number < number:
        for rows in (version.submission.events, version.submission.reviewer_links):
            rows.filter(version_number=version.number).update(version_number=number)
        version.number = number
        version.save(update_fields=["number"])
