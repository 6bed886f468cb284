"""Which reader takes which format."""

from collections.abc import Collection

from validators.datafiles.facts import Facts
from validators.datafiles.readers.andi import AndiReader
from validators.datafiles.readers.base import Reader
from validators.datafiles.readers.binary import BinaryReader
from validators.datafiles.readers.containers import OleReader, ZipReader
from validators.datafiles.readers.mgf import MgfReader
from validators.datafiles.readers.mzml import MzMlReader
from validators.datafiles.readers.mzxml import MzXmlReader
from validators.datafiles.readers.nmrml import NmrMlReader
from validators.datafiles.readers.thermo import ThermoReader
from validators.datafiles.stream.sniff import Sniffed

OPEN_FORMATS = frozenset({"mzML", "imzML", "mzXML", "nmrML", "mgf", "cdf"})
"""A gzip file that holds one of these counts as that format."""


def reader_for(sniffed: Sniffed, facts: Facts, wanted: Collection[int] | None = None) -> Reader | None:
    match sniffed.format:
        case "mzML" | "imzML":
            return MzMlReader(facts, sniffed, wanted)
        case "mzXML":
            return MzXmlReader(facts, sniffed, wanted)
        case "nmrML":
            return NmrMlReader(facts, sniffed)
        case "mgf":
            return MgfReader(facts, sniffed, wanted)
        case "cdf":
            return AndiReader(facts)
        case "zip":
            return ZipReader(facts)
        case "ole":
            return OleReader(facts)
        case "thermo-raw":
            return ThermoReader(facts)
        case "binary":
            return BinaryReader(facts)
    return None
