import numpy as np
from django.db import migrations


def _in_parts(rows):
    last = 0
    while some := list(rows.filter(pk__gt=last).order_by("pk")[:500]):
        yield from some
        last = some[-1][0]


def correct(apps, schema_editor):
    """Published spectra are never built again, so they get the searchable time and the right figures here."""
    peak_lists = apps.get_model("libraries", "PeakList").objects
    spectra = apps.get_model("libraries", "Spectrum").objects
    for pk, count, data in _in_parts(peak_lists.values_list("pk", "count", "data")):
        above_zero = int(np.count_nonzero(np.frombuffer(data, "<f8").reshape(2, -1)[1]))
        if above_zero != count:
            peak_lists.filter(pk=pk).update(count=above_zero)
    for pk, details, warnings in _in_parts(spectra.values_list("pk", "details", "warnings")):
        changed = {"seconds": details["seconds"]} if details.get("seconds") is not None else {}
        if any(one["column"] == "MOLECULEMASS" and ", not " in one["message"] for one in warnings):
            changed |= {"precursor_fits": False, "details": details | {"precursor_fits": False}}
        if changed:
            spectra.filter(pk=pk).update(**changed)


class Migration(migrations.Migration):
    dependencies = [("libraries", "0004_evidence_and_searches")]
    operations = [migrations.RunPython(correct, migrations.RunPython.noop)]
