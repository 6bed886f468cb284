"""Fuzzes the rules of all four kinds: `python -m tests.fuzz.fuzz_sheets FOLDER -max_total_time=60`."""

import os
import sys

import atheris
import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"

with atheris.instrument_imports(include=["validators"]):
    django.setup()
    from tests.fuzz.sheets import SHEETS, check_spoiled

    # The rules are imported when they first run.
    for number in range(len(SHEETS)):
        check_spoiled(bytes([number]))

if __name__ == "__main__":
    atheris.Setup([*sys.argv, "-timeout=60", "-max_len=80", "-len_control=0"], check_spoiled)
    atheris.Fuzz()
