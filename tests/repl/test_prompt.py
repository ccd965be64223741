import os
import sys
from pathlib import Path

import pexpect
import pytest

import katr


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_in_a_terminal(tmp_path):
    theory, history = tmp_path / "t.katr", tmp_path / "history"
    theory.write_text("Mouse: <plural> == mice.")
    environment = os.environ | {
        "KATR_HISTORY": str(history),
        "PROMPT_TOOLKIT_NO_CPR": "1",
        "PYTHONPATH": str(Path(katr.__file__).parent.parent),
        "TERM": "xterm",
    }
    arguments = ["-m", "katr", "repl", str(theory)]
    with pexpect.spawn(sys.executable, arguments, env=environment, encoding="utf-8") as terminal:
        for keys, shown in [
            ("", "katr>"),
            ("Mo\t", "use"),
            (":<pl\t", "ural"),
            (">\r", "= mice"),
            ("", "katr>"),
            ("half a line\x03", "katr>"),
        ]:
            terminal.send(keys)
            terminal.expect_exact(shown)
        theory.write_text("Mouse: <plural> == mouses.")
        for keys, shown in [
            ("", "reloaded"),
            ("\x1b[A", "plural"),
            ("\r", "= mouses"),
            ("", "katr>"),
        ]:
            terminal.send(keys)
            terminal.expect_exact(shown)
        terminal.send("\x04")
        terminal.expect(pexpect.EOF)
    assert terminal.exitstatus == 0
    assert "Mouse:<plural>" in history.read_text()
