"""Compares the ion that a row describes with the one that was measured."""

from validators.chemistry.adducts import Adduct
from validators.datafiles.facts import Scan
from validators.library import rules
from validators.library.checks.compound import Compound
from validators.library.checks.sources import Source, fitting_scan

_ISOTOPE_SPACING = 1.003355
# MOLECULEMASS corrects the file's value, which may be anywhere in the isolation window.
_CORRECTION = 0.5


def as_meant(compound: Compound, scan: Scan) -> Scan:
    """Where the file gives several precursors or charges, the scan with those that fit the row."""
    precursors, charges, _ = scan.alternatives
    if precursors and scan.precursor_mz and (target := compound.target()):
        readings = (scan._replace(precursor_mz=mz) for mz in (scan.precursor_mz, *precursors))
        scan = next((one for one in readings if _fits(compound, one, target.mz)), scan)
    claimed = abs(int(compound.row.amount("CHARGE")) or (compound.adduct.charge if compound.adduct else 0))
    fitting = next((charge for charge in charges if abs(charge) == claimed), None)
    return scan._replace(charge=fitting) if fitting else scan


def check_ion(compound: Compound, source: Source | None, scan: Scan | None) -> bool | None:
    """Report what does not fit, one finding for one cause. Returns whether the measured precursor fits."""
    row = compound.row
    if not _check_mode(compound, scan):
        return False if scan and scan.precursor_mz and not _fits(compound, scan) else None
    if row.values.get("IONSOURCE") == "EI" and not (scan and scan.precursor_mz):
        return None
    if _sides_with_exact_mass(compound, scan):
        return False if scan and scan.precursor_mz else None
    fits = None
    if source and scan and scan.precursor_mz and compound.calculated():
        fits = _fits(compound, scan)
        if not fits:
            _report_measured(compound, source, scan, scan.precursor_mz)
            return False
    if scan and not scan.precursor_mz and row.values.get("MOLECULEMASS") and not row.amount("MOLECULEMASS"):
        calculated = compound.calculated()
        outcome = f"The calculated m/z {calculated:.4f} is used." if calculated else "The spectrum has none."
        row.report(rules.PRECURSOR_UNKNOWN, "MOLECULEMASS", f"The scan has no precursor m/z. {outcome}")
    stated_fits = _check_stated(compound, source, scan)
    _check_charge(compound, scan)
    return fits if stated_fits else False


def _digits_of(measured: float) -> str:
    """Some files hold the precursor to one or two decimals, perhaps as a 32-bit number."""
    return f"{measured:.4f}".rstrip("0").ljust(len(f"{measured:.1f}"), "0")


def _fits(compound: Compound, scan: Scan, otherwise: float = 0) -> bool:
    measured = scan.precursor_mz or 0
    calculated = compound.calculated(measured) or otherwise
    return not calculated or abs(measured - calculated) <= compound.tolerance(measured, _digits_of(measured))


def _sides_with_exact_mass(compound: Compound, scan: Scan | None) -> bool:
    """Whether the precursor fits an EXACTMASS that the structure contradicts, which is the one cause."""
    if not (compound.disputed_mass and compound.adduct):
        return False
    mz = (scan.precursor_mz if scan else None) or compound.row.amount("MOLECULEMASS")
    return abs(compound.adduct.mz(compound.disputed_mass) - mz) <= compound.tolerance(mz, _digits_of(mz))


def _check_mode(compound: Compound, scan: Scan | None) -> bool:
    row, adduct = compound.row, compound.adduct
    mode = row.values.get("IONMODE")
    if mode is None:
        return False
    opposed = adduct is not None and adduct.charge * compound.sign < 0
    if scan and scan.polarity and scan.polarity != mode.lower():
        message = f"The scan was measured in {scan.polarity} mode."
        row.report(rules.POLARITY, "IONMODE", message, fix=scan.polarity.title() if opposed else None)
        return False
    if adduct and (opposed or adduct.implied_charge * compound.sign < 0):
        mz = (scan.precursor_mz if scan else None) or row.amount("MOLECULEMASS")
        other = "negative" if compound.sign > 0 else "positive"
        message = f"{adduct.body} is a {other} ion, but IONMODE is {mode}."
        fitting = compound.adduct_for(mz, _digits_of(mz))
        # A stated charge that fits the mass overrules what the atoms suggest, as in [M-H]+.
        if not opposed and not fitting:
            return True
        row.report(
            rules.ADDUCT_MODE,
            "ADDUCT",
            message,
            hint=_adduct_hint(fitting),
            fix=fitting.short if fitting else None,
        )
        return False
    return True


def _adduct_hint(adduct: Adduct | None) -> str | None:
    return f"The adduct {adduct.short} would fit." if adduct else None


def _report_measured(compound: Compound, source: Source, scan: Scan, measured: float) -> None:
    row, target = compound.row, compound.target()
    assert compound.adduct and target
    basis = compound.structure.formula if compound.structure else None
    message = (
        f"Scan {source.number_of(scan)} has the precursor m/z {measured:.4f}, but {compound.adduct.short} of "
        f"{basis or 'the exact mass ' + row.values['EXACTMASS']} is m/z {target.mz:.4f}."
    )
    if row.findings.is_full(rules.PRECURSOR):
        row.report(rules.PRECURSOR, "ADDUCT", message)
        return
    adduct = compound.adduct_for(measured, _digits_of(measured))
    other_scan, number = fitting_scan(source, target, scan.position)
    hints = [_adduct_hint(adduct), other_scan]
    if abs(measured - _ISOTOPE_SPACING / abs(compound.adduct.charge) - target.mz) <= target.tolerance:
        hints.append("The instrument seems to have picked the first carbon-13 isotope peak.")
    row.report(
        rules.PRECURSOR,
        "EXTRACTSCAN" if other_scan and not adduct else "ADDUCT",
        message,
        hint=" ".join(filter(None, hints)),
        fix=adduct.short if adduct else number,
    )


def _check_stated(compound: Compound, source: Source | None, scan: Scan | None) -> bool:
    """False if MOLECULEMASS, which is what gets published, does not fit."""
    row, column = compound.row, "MOLECULEMASS"
    stated = row.amount("MOLECULEMASS")
    if not stated:
        return True
    written = row.values["MOLECULEMASS"]
    tolerance = compound.tolerance(stated, written)
    measured = scan.precursor_mz if scan else None
    calculated = compound.calculated(stated)
    hint = fix = None
    if calculated and compound.adduct:
        if abs(stated - calculated) <= tolerance:
            return True
        message = f"{compound.adduct.short} of this compound is m/z {calculated:.4f}, not {written}."
        if any(abs(stated - mass) <= tolerance for mass in compound.masses):
            hint = "This is the neutral mass, which belongs in EXACTMASS. Write the precursor m/z, or 0."
        elif not measured and (adduct := compound.adduct_for(stated, written)):
            column, hint, fix = "ADDUCT", _adduct_hint(adduct), adduct.short
        if measured:
            fix = f"{calculated:.4f}"
    elif source and scan and measured and abs(stated - measured) > max(tolerance, _CORRECTION):
        message = f"Scan {source.number_of(scan)} has the precursor m/z {measured:.4f}, not {written}."
        target = compound.target()
        hint, fix = fitting_scan(source, target, scan.position) if target else (None, None)
        column = "EXTRACTSCAN" if fix else column
    else:
        return True
    row.report(rules.STATED_PRECURSOR, column, message, hint=hint, fix=fix)
    return False


def _check_charge(compound: Compound, scan: Scan | None) -> None:
    row, adduct = compound.row, compound.adduct
    stated = int(row.amount("CHARGE"))
    measured = abs(scan.charge or 0) if scan else 0
    if stated < 0 < compound.sign:
        row.report(rules.CHARGE, "CHARGE", f"The charge is {stated}, but IONMODE is Positive.")
    elif stated and adduct and abs(stated) != abs(adduct.charge):
        size = abs(adduct.charge)
        message = f"{adduct} has the charge {size}, not {stated}."
        row.report(rules.CHARGE, "CHARGE", message, fix=str(size) if measured == size else None)
    elif measured and (claimed := abs(stated or (adduct.charge if adduct else 0))) not in (0, measured):
        message = f"The file gives the precursor the charge {measured}, but the row implies {claimed}."
        row.report(rules.CHARGE, "CHARGE", message)
