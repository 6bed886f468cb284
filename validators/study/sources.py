"""The files that a study was imported from."""

import re
from collections.abc import Mapping

from validators.datafiles.facts import Facts
from validators.deposit import Deposit
from validators.study.files.tree import Tree
from validators.study.idf.fields import IMPORTED_FROM
from validators.study.idf.sheet import Idf
from validators.study.importing.formats import ISA_TAB, MWTAB, MZTAB
from validators.study.roles import IDF

_ISA_TABLE = re.compile(r"[sam]_[^/]*\.(?:txt|tsv|csv)", re.IGNORECASE)


def isa_tables(files: Mapping[str, Facts]) -> set[str]:
    """The tables beside an ISA-Tab investigation. They look like an SDRF or a MAF, and are not ours."""
    folders = {path.rpartition("/")[0] for path, facts in files.items() if facts.importable == ISA_TAB}
    parts = ((path, path.rpartition("/")) for path in (files if folders else ()))
    return {path for path, (folder, _, name) in parts if folder in folders and _ISA_TABLE.fullmatch(name)}


def has_contacts(facts: Facts) -> bool:
    """ISA-Tab and mwTab also give telephone numbers and postal addresses, which no search finds."""
    return facts.importable in (ISA_TAB, MWTAB) or bool(facts.details.get("addresses"))


def source_files(deposit: Deposit, tree: Tree) -> set[str]:
    """These stay private unless an SDRF names them."""
    idf = next(map(Idf, deposit.tables_with(IDF)), None)
    listed = {path for _, name in (idf.given(IMPORTED_FROM) if idf else ()) for path in tree.resolve(name)}
    facts = {path: entry.facts for path, entry in deposit.files.items()}
    studies = (path for path, found in facts.items() if found.importable in (ISA_TAB, MWTAB, MZTAB))
    return (
        (listed & facts.keys()) | isa_tables(facts) | {path for path in studies if has_contacts(facts[path])}
    )
