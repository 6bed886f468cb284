"""Pairs of numbers as text. orjson finds their shortest exact digits many times as fast as `repr`."""

from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray


def pairs_as_json(first: NDArray[Any], second: NDArray[Any]) -> str:
    return orjson.dumps(np.column_stack((first, second)), option=orjson.OPT_SERIALIZE_NUMPY).decode()


def pairs_as_text(first: NDArray[Any], second: NDArray[Any], *, within: str, between: str) -> str:
    """`between` may not hold a comma."""
    return pairs_as_json(first, second)[2:-2].replace("],[", between).replace(",", within)
