import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile

import highspy
import pytest

import iga
from iga.problem.readers import packing
from iga.problem.readers.numbers import SpellingError, read_numbers
from iga.problem.readers.text import decoded
from tests.support import DATA, random_problem

INPUTS = DATA / "inputs"
SAMPLES = {
    name: (INPUTS / name).read_text("utf-8")
    for name in ("fractions.txt", "columns.txt", "shifts.csv", "model.lp")
}
SAMPLES |= {
    name: (DATA / "layouts" / name).read_text("utf-8")
    for name in ("pace.hgr", "pairs.csv", "costlines.txt", "setlines.dat", "triples.txt")
}
SAMPLES["model.mps"] = (DATA / "model.mps").read_text()


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "input").write_bytes(content.encode() if isinstance(content, str) else content)
        return iga.read(tmp_path / "input", **options)

    return read


def zipped(data, *names):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names or ("folder/", "folder/a.txt", "__MACOSX/folder/._a.txt"):
            archive.writestr(name, data)
    return file.getvalue()


def tarred(data):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as archive:
        (member := tarfile.TarInfo("./a.hgr")).size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return file.getvalue()


PACKINGS = [gzip.compress, bz2.compress, zipped, lambda data: lzma.compress(tarred(data))]
SPELLINGS = {
    **{
        name: lambda t, name=name: t.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "cr": lambda t: t.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "code fence": lambda t: f"```text\n{t}```\n",
    "ctrl-z": lambda t: t + "\x1a",
    "blank lines": lambda t: "\n" + t.replace("\n", "\n\n"),
    "trailing spaces": lambda t: t.replace("\n", "  \n"),
    "tabs": lambda t: t.replace(" ", "\t"),
    "no-break spaces": lambda t: t.replace(" ", "\u00a0"),
    "upper": str.upper,
    "lower": str.lower,
    "title": lambda t: "Minimum staffing, week 12\n21.12.2026\n2026-12-21\n\n" + t,
    "gzip": lambda t: gzip.compress(t.encode("utf-16")),
}


@pytest.mark.filterwarnings("ignore:.*(not UTF-8|a title)")
@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spelling_does_not_change_the_problem(read, sample, spelling):
    assert read(SPELLINGS[spelling](SAMPLES[sample])).digest == read(SAMPLES[sample]).digest


@pytest.mark.parametrize(
    "content",
    [
        "2 3 1.5 2 3.25 2 1 3 2 2 3",
        "2\n3\n1.5\n2\n3.25\n2\n1\n3\n2\n2\n3",
        "2,3\n1.5,2,3.25\n2,1,3\n2,2,3",
        '"2","3",\n"1,5","2","3,25"\n2,1,3\n2,2,3',
        "2;3;\n1,5;2;3,25\n2;1;3\n2;2;3",
        "2 3 # rows, columns\n15e-1 +2 3.25\n# lists\n2 1 3\n2.0 2.0 3.0",
        "2.000000000000000000e+00 3.000000000000000000e+00\n1.5 2 3.25\n2 1 3\n2 2 3",
        "name,cost,covers\na,1.5,x\nb,2,y\nc,3.25,x y",
        'Covers; Cost (EUR); Name\nx;1,50 €;a\ny;2;b\n"x, y";3,25;c',
        "sep=|\nname|cost|covers\na|1.5|New York\nb|2|Oslo\nc|3.25|New York;Oslo",
        "name,cost,covers,,\na,1.5,x,,\n,,,\nb,2,y,,\nc,3.25,x,y,",
        ",name,cost,covers\n0,a,1.5,['x']\n1,b,2,['y']\n2,c,3.25,\"['x', 'y']\"",
        "min\n 1.5 a + 2 b + 3.25 c\nst\n 2 a + 2 c >= 2\n - b - c <= -1\ngeneral\n a b c\nend",
    ],
)
def test_many_ways_to_write_one_problem(read, content):
    assert read(content).digest == iga.Problem.from_sets([{0}, {1}, {0, 1}], [1.5, 2, 3.25]).digest


@pytest.mark.filterwarnings("error")
def test_excels_separator_line_is_no_title(read):
    assert read("sep=;\nname;cost;covers\na;1;x y\nb;2;y").n_columns == 2


def test_both_layouts_of_random_problems_are_read_back(read):
    for seed in range(100):
        problem = random_problem(seed)

        def counted(items):
            return " ".join(str(item + 1) for item in [len(items) - 1, *items])

        head, costs = (
            f"{problem.n_rows} {problem.n_columns}",
            list(map(repr, problem.costs.tolist())),
        )
        by_row = [head, *costs, *(counted(problem.columns(row)) for row in range(problem.n_rows))]
        by_column = [
            head,
            *(f"{cost} {counted(problem.rows(at))}" for at, cost in enumerate(costs)),
        ]
        assert read("\n".join(by_row), format="rows").digest == problem.digest
        assert read("\n".join(by_column), format="columns").digest == problem.digest


def test_a_file_that_fits_both_layouts_needs_a_format(read):
    content = "2 2\n1 1 1 1 2 1 2"
    with pytest.raises(iga.InputError, match=r"--format rows .*\n  --format columns "):
        read(content)
    assert read(content, format="rows").digest != read(content, format="columns").digest


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("name", ["a", "É", "ÄÖÜ", "€uro", "東京"])
def test_a_short_unicode_file_keeps_its_names_and_costs(read, encoding, name):
    problem = read(f"name;cost;covers\n{name};7€;x\x1a".encode(encoding))
    assert (problem.column_names, problem.costs.tolist()) == ((name,), [7])


@pytest.mark.parametrize(
    ("data", "name"), [(b"caf\xe9", "café"), (b"\x80\x8c", "€Œ"), (b"Fr\x81h", "Fr\x81h")]
)
@pytest.mark.parametrize("blank_lines", [0, 300_000])
def test_other_text_is_read_as_windows_1252_with_a_note(read, data, name, blank_lines):
    with pytest.warns(UserWarning, match="Windows-1252"):
        problem = read(b"covers,name\nx,a\n" + b"\n" * blank_lines + b"x y," + data + b"\n")
    assert problem.column_names == ("a", name)


def test_a_stray_byte_does_not_garble_the_other_names(read):
    with pytest.warns(UserWarning, match="Windows-1252"):
        problem = read("name,covers\nFrüh,é\n".encode() + "Spät,é".encode("cp1252"))
    assert (problem.column_names, problem.n_rows) == (("Früh", "Spät"), 1)


def test_costs_are_optional_in_a_csv_and_case_does_not_split_an_element(read):
    with pytest.warns(UserWarning, match="'Mon' and 'MON' are read as one"):
        problem = read("name,covers\na,Mon\nb,MON Tue")
    assert (problem.costs.tolist(), problem.n_rows, problem.column_names) == ([1, 1], 2, ("a", "b"))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_equalities_make_a_partitioning_problem(read, tmp_path, suffix):
    (tmp_path / "given.lp").write_text(SAMPLES["model.lp"].replace(">=", "="))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "given.lp"))
    highs.writeModel(str(tmp_path / f"written.{suffix}"))
    result = iga.solve(iga.read(tmp_path / f"written.{suffix}"))
    assert (result.cost, result.names) == (12, ["x3", "x7"])


LP = SAMPLES["model.lp"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("2 2\n1 x\n1 1\n1 2", "line 2: 'x' is not a number"),
        ("2 2\n1,234 5\n1 1\n1 2", "line 2: '1,234' can be read two ways"),
        ("2 3\n1 2 3\n2 1 3\n2 2 3\n7", "line 5: numbers go on after the last of the 2 rows"),
        ("2 3\n1 2 3\n2 1 1.5\n2 2 3", "line 3: row 1 names column 1.5"),
        ("2 4\n7 8 9 9\n-2 1 3\n2 2 3", "line 3: row 1 has -2 as its number of columns"),
        ("0 0", "at least 1"),
        ("5 20000000\n1", "20,000,000 columns are more than the limit"),
        ("1000000 10000000\n1 2 3", "ends early"),
        ("hello", "no line gives the numbers of rows and columns"),
        ("name,cost,covers\n", "ends early"),
        ("name,cost,covers\na,1,x\na,2,y", "line 3: 'a' is on line 2 too"),
        ("name,cost,covers\na,,x", "line 2: the cost is missing"),
        ("name,cost,covers\na,1,x\nb,-1,x", "line 3: column 'b' has the negative cost -1"),
        ("name,cost,covers\na,1,x\nb,1", "line 3: it ends early"),
        ("name;cost;covers\na;1.234;x", "line 2: the cost '1.234' can be read two ways"),
        ("name,Kosten,covers\na,1,x", "call the column 'kosten' cost"),
        ("name,covers,cost\na,x,7,5", "line 2: there are more cells"),
        ('name,cost,covers\na,1,"x\nb,2,y\n', "quote"),
        ('name,cost,covers\na,1,x y\nb,2,"x,y"', "line 2: is 'x y' one element or several"),
        (LP.replace("Minimize", "Maximize"), "maximised"),
        (LP.replace("x8 >= 1", "x8 <= 1"), "constraint r1 is not a covering"),
        (LP.replace("x8 >= 1", "x8 >= 2"), "constraint r1 is not a covering"),
        (LP.replace("x8 >= 1", "x8 = 1"), "r1 is an equality and r2 is not"),
        (LP.replace(" x7 x8\n", " x7\n"), "variable x8 is not declared binary"),
        (LP.replace("7 x1", "-7 x1"), "column 'x1' has the negative cost -7"),
        (LP.replace(">= 1", ">= >="), "HiGHS cannot read this as an LP file"),
        (b"PK\x03\x04...", "zip file is damaged"),
        (zipped(b"1 1 4 1 1", "a", "b"), "must hold one file, not 2: a, b"),
        (lzma.compress(b"1 1 4 1 1")[:-6], "xz file ends early"),
        (tarred(b"1 " * 900)[:1000], "tar file is damaged"),
        (bytes(range(256)), "not a text file"),
        (gzip.compress(b"1 1 4 1 1")[:-6], "gzip file ends early"),
        (b"\x1f\x8bnonsense, and more of it", "gzip file is damaged"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else None,
)
def test_refusals_name_the_file_the_place_and_the_cause(read, content, message):
    with pytest.raises(iga.InputError, match=f"input: .*{re.escape(message)}"):
        read(content)


@pytest.mark.parametrize("packed", PACKINGS)
def test_a_file_is_unpacked_but_no_further_than_the_limit(read, monkeypatch, packed):
    monkeypatch.setattr(packing, "MAX_BYTES", 100_000)
    for sample in (INPUTS / "rows.txt", DATA / "layouts/sheet.xlsx"):
        assert read(packed(sample.read_bytes())).digest == iga.read(sample).digest
    with pytest.raises(iga.InputError, match="longer than the limit"):
        read(packed(b"1 " * 100_000))


@pytest.mark.parametrize(
    ("words", "values"),
    [
        (["1,234.50", "1,234"], [1234.5, 1234]),
        (["1.234,50", "1.234"], [1234.5, 1234]),
        (["7,5", "1,234"], [7.5, 1.234]),
        (["1.234", "0,125"], [1234, 0.125]),
        (["1.234"], [1.234]),
        (["1,234,567", "2,000"], [1234567, 2000]),
        (["1 234,5", "$7", "1'000"], [1234.5, 7, 1000]),
    ],
)
def test_the_files_other_numbers_settle_a_spelling(words, values):
    assert list(read_numbers(words).values()) == values


@pytest.mark.parametrize("words", [["1,234"], ["1.5", "2,5", "1.234"], ["1,2,3"], ["1.2.3"]])
def test_unclear_numbers_are_refused(words):
    with pytest.raises(SpellingError):
        read_numbers(words)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_a_tiny_file_may_end_in_ctrl_z(encoding):
    assert decoded("x1: Oslo\x1a".encode(encoding), []) == "x1: Oslo"
