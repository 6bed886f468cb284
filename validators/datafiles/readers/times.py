"""The time at which a run began."""

import re
from datetime import UTC, datetime

from validators.datafiles.facts import Facts

# ANDI writes 20030815175212+0800, and some exporters put commas and colons between the parts.
_ANDI_STAMP = re.compile(r"(\d{4})\D?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d) ?([+-]\d{4})?")
# Converters write the start of an epoch where they know no time.
_EARLIEST_YEAR = 1971


def note_acquisition(facts: Facts, stamp: str) -> None:
    if parts := _ANDI_STAMP.fullmatch(stamp := stamp.strip("\0 ")):
        stamp = "{}-{}-{}T{}:{}:{}{}".format(*parts.groups(""))
    try:
        moment = datetime.fromisoformat(stamp)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return
    if moment.year >= _EARLIEST_YEAR:
        facts.details["acquired"] = moment.strftime("%Y-%m-%dT%H:%M:%S")
