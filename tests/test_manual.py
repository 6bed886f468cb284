import re
import subprocess

from tests.support.environment import ROOT
from tests.support.servers.runtime import runtime_python


def test_the_examples_of_the_python_page_run():
    blocks = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/python.md").read_text())
    printed = [
        subprocess.check_output([runtime_python(), "-c", code], cwd=ROOT, text=True) for code in blocks
    ]
    assert printed[0].startswith("study True ")
    assert "study.sdrf.txt sdrf" in printed[1]
