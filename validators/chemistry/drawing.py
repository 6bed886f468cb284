"""Structures as SVG that can stand in a page."""

import re
from functools import lru_cache
from typing import Any

from validators.chemistry.structures import StructureError, molecule_of

# RDKit's layout grows steeply with size.
MOST_ATOMS_DRAWN = 300


@lru_cache(maxsize=512)
def draw_svg(text: str, width: int = 320, height: int = 240) -> str:
    """A drawing of a SMILES or an InChI, with no style attribute. Black is `currentColor`."""
    from rdkit.Chem.Draw import rdMolDraw2D

    molecule = molecule_of(text)
    if molecule.GetNumAtoms() > MOST_ATOMS_DRAWN:
        raise StructureError(f"It has more than {MOST_ATOMS_DRAWN} atoms, which is too many to draw.")
    drawing: Any = rdMolDraw2D.MolDraw2DSVG(width, height)
    options = drawing.drawOptions()
    options.clearBackground = False
    options.bondLineWidth = 1.5
    options.maxFontSize = 18
    options.fixedBondLength = 34
    # Mid tones, which can be read on light and on dark pages.
    options.updateAtomPalette({7: (0.25, 0.47, 0.92), 8: (0.88, 0.27, 0.24), 16: (0.7, 0.54, 0.05)})
    try:
        rdMolDraw2D.PrepareAndDrawMolecule(drawing, molecule)
    except (RuntimeError, ValueError) as problem:
        raise StructureError("RDKit cannot draw it.") from problem
    drawing.FinishDrawing()
    svg: str = drawing.GetDrawingText()
    svg = re.sub(r"style='([^']*)'", _as_attributes, svg[svg.index("<svg") :])
    return svg.replace("#000000", "currentColor")


def _as_attributes(style: re.Match[str]) -> str:
    return " ".join(f"{name}='{value}'" for name, value in re.findall(r"([a-z-]+):([^;]+)", style[1]))
