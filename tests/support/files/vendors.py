"""Small files in the layouts of instruments: just the parts that Metaboport reads."""

import base64
import struct
import tempfile
from pathlib import Path

import numpy as np

NMR_POINTS, NMR_WIDTH, NMR_MHZ, NMR_PEAK_PPM = 4096, 7200.0, 600.0, 2.0


def thermo(version=66, year=2020, data=5000):
    """Its structure is whole, but it holds no scan, so the open reader fails on it."""
    head = (b"\x01\xa1" + "Finnigan".encode("utf-16-le")).ljust(36, b"\0") + struct.pack("<I", version)
    head = head.ljust(1420 + 4 * (17 + 15 * (version >= 60)) + 28, b"\0")
    info = bytearray(struct.pack("<I5H", 1, year, 3, 2, 14, 9).ljust(900, b"\0"))
    start, run_header = len(head) + len(info) + data, bytearray(7600)
    code, pointer, own, last = ("<Q", 824, 7472, 7456) if version >= 64 else ("<I", 44, 7396, 7372)
    struct.pack_into(code, info, pointer, start)
    struct.pack_into(code, run_header, own, start)
    struct.pack_into(code, run_header, last, start + 9000)
    return head + bytes(info) + bytes(data) + bytes(run_header) + bytes(1500)


def waters(folder, scans=4):
    index = b"".join(struct.pack("<II4xf6x", 60 * at, 10, 0.1 * (at + 1)) for at in range(scans))
    header = "$$ Version: 01.00\r\n$$ Acquired Name: a\r\n"
    header += "$$ Acquired Date: 03-Dec-2021\r\n$$ Acquired Time: 18:34:05\r\n"
    parts = {
        "_HEADER.TXT": f"{header}$$ Instrument: XEVO-G2XSQTOF#YEA123\r\n".encode(),
        "_FUNCTNS.INF": bytes(416),
        "_FUNC001.IDX": index,
        "_FUNC001.DAT": b"\1\0\2" * 20 * scans,
    }
    return {f"{folder}/{name}": data for name, data in parts.items()}


def _fid():
    time = np.arange(NMR_POINTS // 2) / NMR_WIDTH
    signal = 1e6 * np.exp(2j * np.pi * (NMR_PEAK_PPM - 4.7) * NMR_MHZ * time - 12 * time)
    return np.column_stack([signal.real, signal.imag]).ravel()


def bruker_nmr(folder, **changes):
    fields = {
        "BF1": NMR_MHZ,
        "SFO1": NMR_MHZ,
        "O1": 4.7 * NMR_MHZ,
        "SW_h": NMR_WIDTH,
        "TD": NMR_POINTS,
        "NS": 64,
        "TE": 298.1,
    }
    fields |= {
        "PULPROG": "<noesygppr1d>",
        "SOLVENT": "<D2O>",
        "NUC1": "<1H>",
        "INSTRUM": "<spect>",
        "DATE": 1700000000,
    }
    fields |= {
        "DTYPA": 0,
        "BYTORDA": 0,
        "AQ_mod": 3,
        "DECIM": 1,
        "DSPFVS": 20,
        "GRPDLY": 1,
        "PARMODE": 0,
    } | changes
    lines = [
        "##TITLE= Parameter file",
        "##JCAMPDX= 5.0",
        *(f"##${name}= {value}" for name, value in fields.items()),
    ]
    return {
        f"{folder}/acqus": "\n".join([*lines, "##END=", ""]).encode(),
        f"{folder}/fid": _fid().astype("<i4").tobytes(),
    }


def nmrml():
    return f"""<?xml version="1.0"?><nmrML xmlns="http://nmrml.org/schema"><acquisition><acquisition1D>
<acquisitionParameterSet numberOfSteadyStateScans="4" numberOfScans="32">
<sampleAcquisitionTemperature value="25" unitName="degree Celsius"/>
<pulseSequence><userParam name="Pulse Program" value="cpmgpr1d"/></pulseSequence>
<DirectDimensionParameterSet><acquisitionNucleus name="hydrogen atom"/><sweepWidth value="{NMR_WIDTH}"/>
<irradiationFrequency value="{NMR_MHZ}" unitName="hertz"/></DirectDimensionParameterSet>
</acquisitionParameterSet>
<fidData compressed="false" byteFormat="Complex128">{base64.b64encode(_fid().tobytes()).decode()}</fidData>
</acquisition1D></acquisition></nmrML>""".encode()


def image(name):
    """Three by two pixels. The ion at 200 grows to the right, and the one at 300 downward."""
    from pyimzml.ImzMLWriter import ImzMLWriter

    with tempfile.TemporaryDirectory() as folder:
        with ImzMLWriter(f"{folder}/run.imzML", mode="processed") as writer:
            for x, y in np.ndindex(3, 2):
                writer.addSpectrum([200.0, 300.0], [10.0 * (x + 1), 100.0 * (y + 1)], (x + 1, y + 1))
        return {f"{name}.{end}": Path(folder, f"run.{end}").read_bytes() for end in ("imzML", "ibd")}
