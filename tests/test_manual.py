"""The manual's examples run: each page's Python blocks and `hvcc` commands, in the page's order."""

import os
import re
import shlex
import shutil

import openpyxl
import pytest

import hvcc_core
from hvcc_planner.cli import main
from hvcc_planner.exports.result_files import write_result
from tests.fixtures.tiny import ROOT

LONGEST_SOLVE = 0.3
CODE = re.compile(r"^```(\w*)\n(.*?)^```|`(hvcc [^`]+)`", re.MULTILINE | re.DOTALL)
# A command, with any continued lines, and after a prompt the output that it is said to give.
COMMAND = re.compile(r"^hvcc\b((?:\\\n|.)*)|^\$ hvcc\b(.*)\n((?:[^$\n].*\n)*)", re.MULTILINE)
PLACEHOLDER = re.compile(r"…|\.\.\.|\s\[?[A-Z]+\b")


def examples(text):
    """Yields Python source, and `(arguments, output)` for a command."""
    for language, block, inline in CODE.findall(text):
        if language == "python":
            yield block
        elif inline:
            # A sentence may only name a command or a flag, or show its form.
            if re.match(r"hvcc \w+ (\w|.*--out )", inline) and not PLACEHOLDER.search(inline):
                yield shlex.split(inline)[1:], ""
        else:
            for bare, prompted, output in COMMAND.findall(block):
                arguments = shlex.split((bare or prompted).replace("\\\n", ""), comments=True)
                if "--scheduler" not in arguments:  # which needs a cluster
                    yield arguments, output


PAGES = {
    page.name: found
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if (found := list(examples(page.read_text("utf-8"))))
}


@pytest.fixture(scope="module")
def readers_files(tmp_path_factory):
    """What the manual supposes that its reader has."""
    folder = tmp_path_factory.mktemp("reader")
    shutil.copytree(ROOT / "sample_data", folder / "sample_data")
    dataset = hvcc_core.read_dataset(folder / "sample_data" / "a")
    hvcc_core.write_dataset(dataset, folder / "today.xlsx")
    write_result(hvcc_core.solve(dataset, iteration_limit=1), folder / "published")
    (folder / "password.txt").write_text("sesame")

    orders = openpyxl.load_workbook(folder / "today.xlsx")
    orders["trains"]["C2"] = -8500
    orders["components"]["B3"] = "Mount Arthr"
    orders.save(folder / "orders.xlsx")
    return folder


@pytest.fixture
def unattended(readers_files, tmp_path, monkeypatch):
    """In a copy of those files, with every solve cut short and no server really started."""
    monkeypatch.chdir(shutil.copytree(readers_files, tmp_path / "reader"))
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr("streamlit.web.cli.main", lambda *_, **__: None)
    check = hvcc_core.SolveOptions.__post_init__

    def check_and_shorten(options):
        check(options)
        if options.time_limit is not None:
            object.__setattr__(options, "time_limit", min(options.time_limit, LONGEST_SOLVE))

    monkeypatch.setattr(hvcc_core.SolveOptions, "__post_init__", check_and_shorten)


@pytest.mark.usefixtures("unattended")
@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run(page, capsys):
    names = {}
    for example in PAGES[page]:
        if isinstance(example, str):
            exec(compile(example, f"an example in {page}", "exec"), names)
            continue
        arguments, output = example
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main(arguments)
        printed = "".join(capsys.readouterr())
        assert output in printed, arguments
        assert ending.value.code == 0 or output, f"{arguments}: {printed}"


def test_the_readme_has_lines_for_a_powershell_that_cannot_chain_commands():
    blocks = CODE.findall((ROOT / "README.md").read_text("utf-8"))
    install, test = (block for language, block, _ in blocks if language == "powershell")
    assert install.endswith("hvcc\n") and test.endswith("pytest\n")
    assert not re.search(r"&&|\|\||/bin/|python3", install + test)


def test_each_kind_of_example_is_found():
    text = (
        "Run `hvcc check a` or `hvcc check DATASET`, but not `hvcc solve --report`.\n"
        "```python\nprint(1)\n```\n"
        "```sh\npip list\nhvcc solve a \\\n  --out 'my plan'  # a remark\nhvcc\n```\n"
        "```\n$ hvcc check b\nFine\n```\n"
    )
    assert list(examples(text)) == [
        (["check", "a"], ""),
        "print(1)\n",
        (["solve", "a", "--out", "my plan"], ""),
        ([], ""),
        (["check", "b"], "Fine\n"),
    ]


def anchors(page):
    headings = re.findall(
        r"^#+ (.*)", CODE.sub(lambda code: code[3] or "", page.read_text("utf-8")), re.MULTILINE
    )
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, file, anchor))
    assert broken == []
