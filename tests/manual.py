"""Following a page of the docs, as a reader would."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from tests.support import DATA, command, finish, free_port, start, write_files

# The demo suite, and one seed, in place of whatever a command asks for.
SMALL = ["suite=demo1", "seeds=1", "workers=1"]


def blocks(page, language):
    return re.findall(
        rf'^```{language}(?: title="(.*)")?\n((?s:.*?))^```', page.read_text("utf-8"), re.M
    )


def follow(page, folder, environment=Path(sys.prefix), call=None):
    """Save the page's files, and run its commands in order. Gives their output.

    With `call`, they run in this process. Those for Hydra's plug-ins are only composed, since
    test_launchers.py runs each plug-in.
    """
    write_files(folder, {name: content for name, content in blocks(page, r"\w+") if name})
    shutil.copy(DATA / "inputs/rows.txt", folder / "scp41.txt")
    output = ""
    for line in (line for _, text in blocks(page, "sh") for line in text.splitlines()):
        program, *arguments = shlex.split(line, comments=True)
        if program in ("make", "export", "eval"):  # CI calls make, and the shell is the reader's.
            continue
        if program == "pdflatex":
            output += _typeset(folder, *arguments)
            continue
        options = {"command": [environment / "bin" / program]}
        if arguments == ["reproduce"]:  # With the demo suite, its name would end in -demo.
            arguments += ["tracking.experiment=paper"]
        if arguments[0] in ("run", "reproduce"):
            arguments += SMALL + ["--cfg", "hydra"] * ("hydra" in line)
        if arguments[0] == "ui" and call:
            continue  # The README's is run.
        if arguments[0] == "ui":
            printed = _link(start(folder, *arguments, "--port", free_port(), **options))
        elif call and program == "iga":
            status, printed, said = call(*arguments)
            assert status == 0, said
        else:
            printed = command(folder, *arguments, **options).stdout
        if program == "python":
            assert printed.strip() == line.partition("# ")[2]
        output += printed
    return output


def _typeset(folder, file):
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    return command(folder, "-interaction=nonstopmode", file, command=["pdflatex"]).stdout


def _link(process):
    link = process.stdout.readline()
    process.terminate()
    finish(process)
    assert "/#/experiments/" in link
    return link
