"""What `dna_words.py` reads, refuses, prints and writes."""

import bz2
import gzip
import io
import lzma
import os
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from readers.fasta import read_fasta
from sequences import markov_text
from words.word_counts import count_words

PLAIN = b">one\nACGTACGGT\nTTGACA\n>two\nGGGATC\n"


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_password(archive):
    """Sets the flag that says so, in the archive's list of members."""
    flag = archive.index(b"PK\x01\x02") + 8
    return archive[:flag] + b"\x01" + archive[flag + 1 :]


@pytest.fixture
def words(run, tmp_path):
    """The lines that the script prints for a file with this content."""

    def words(content, *flags):
        (tmp_path / "genome").write_bytes(content)
        return run("dna_words.py", "genome", *flags).splitlines()

    return words


FORMS = {
    "gzip": gzip.compress(PLAIN),
    "bgzip": b"".join(map(gzip.compress, [PLAIN[:9], PLAIN[9:], b""])),
    "xz": lzma.compress(PLAIN),
    "bzip2": bz2.compress(PLAIN),
    "zip of a folder": zipped({"a/": b"", "a/genome.fa": PLAIN, "__MACOSX/a/._genome.fa": b"?"}),
    "lower case": PLAIN.lower(),
    "CRLF": PLAIN.replace(b"\n", b"\r\n"),
    "CR": PLAIN.replace(b"\n", b"\r"),
    "byte-order mark": b"\xef\xbb\xbf\n " + PLAIN,
    "UTF-16": PLAIN.decode().encode("utf-16"),
    "UTF-16 in gzip": gzip.compress(PLAIN.decode().encode("utf-16")),
    "Latin-1 title": PLAIN.replace(b"one", b"\xe9"),
    "RNA": PLAIN.replace(b"TT", b"Uu"),
    "spaces": PLAIN.replace(b"GT", "G \t\N{NO-BREAK SPACE}T".encode()),
    "comments": b"; first\n# second\n" + PLAIN.replace(b"\nTT", b"\n;inside a word\n\nTT"),
    "long title": PLAIN.replace(b"two", b"ACGT" * 2**16),
    "empty records": b">none\n" + PLAIN + b">last",
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_forms_of_fasta(words, content):
    lines = words(content, "--length", 4, "--word", "cagg")
    assert lines == words(PLAIN, "--length", 4, "--word", "cagg")
    assert lines[0] == "15 places, Markov model of order 1."
    assert lines[-1].split()[:2] == ["CAGG", "0"]  # only across the records


@pytest.mark.parametrize("letters", ["N", "ry", "X", "x", "-", ".", "SWKMBDHV"])
def test_other_letters_break_words_and_are_counted(words, letters):
    first, *rest = words(f">joined\nNACGTACGGTTTGACA{letters}GGGATC".encode(), "--length", 4)
    assert rest == words(PLAIN, "--length", 4)[1:]
    assert first.startswith("15 places")
    assert first.endswith(f"Letters that break a word, such as N: {1 + len(letters)}.")


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/fd")
@pytest.mark.parametrize("form", ["CRLF", "bgzip", "zip of a folder"])
def test_a_pipe_is_read(run, words, form):
    source, sink = os.pipe()
    os.write(sink, FORMS[form])
    os.close(sink)
    lines = run("dna_words.py", f"/dev/fd/{source}").splitlines()
    os.close(source)
    assert lines == words(PLAIN)


@pytest.mark.parametrize("block", [1, 2, 3, 5, 8])
def test_lines_may_end_anywhere_in_a_block(tmp_path, monkeypatch, block):
    monkeypatch.setattr("readers.fasta.BLOCK", block)
    (tmp_path / "genome").write_text("; a > b\n >one #1\nACG\n #TT\n\nTGGCAACGTT\n>2;\nCA")
    codes = np.concatenate([*read_fasta(tmp_path / "genome")])
    assert "".join("ACGTN$"[code] for code in codes) == "ACGTGGCAACGTT$CA$"


def test_more_records_take_no_more_memory(tmp_path):
    peaks = []
    for records in (1, 4):
        (tmp_path / "genome").write_bytes(gzip.compress(b">\n" + b"ACGT\n" * 10**5) * records)
        tracemalloc.start()
        counts = count_words(read_fasta(tmp_path / "genome"), [4], [])
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert counts.places[1] == records * 4 * 10**5
    assert peaks[1] - peaks[0] < 4 * 10**5


BAD_FILES = {
    "No such file": None,
    "it is empty": b"; only a comment\n",
    "not FASTA": b"ACGT",
    "'L', letter 4 of 'protein'": b">protein\nMKVLE",
    "'é', letter 80001 of 'two'": b">one\nAC\n>two\n" + b"AC\tGT\n" * 20000 + "é".encode(),
    "'>', letter 5": b">one\nACGT>two\nACGT",
    "no run of 8": b">short\nACGTNACGT",
    "ended before": gzip.compress(PLAIN)[:-9],
    "Invalid data": b"BZh9 and no more of it",
    "unpack it": lzma.compress(PLAIN) + b"\0" * 4 + lzma.compress(PLAIN),
    "archive of 2 files": zipped({"a": PLAIN, "b": PLAIN}),
    "password.*save it again": with_password(zipped({"a": PLAIN})),
}


@pytest.mark.parametrize("message", BAD_FILES)
def test_bad_files_get_one_line(run, tmp_path, message):
    if BAD_FILES[message] is not None:
        (tmp_path / "genome").write_bytes(BAD_FILES[message])
    with pytest.raises(SystemExit, match=f"^error: genome: [^\n]*{message}[^\n]*$"):
        run("dna_words.py", "genome")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--length 12", "--length must be from 2 to 11"),
        ("--length 1 --order 0", "--length must be from 2 to 11"),
        ("--order 7", "--length minus 2, which is 6"),
        ("--order -1", "--order must be from 0"),
        ("--top -1", "--top must be 0 or more"),
        ("--word GATC --order 3", "GATC: at --order 3 it needs 5 letters"),
        ("--word=", "needs 3 letters"),
        ("--word GA-TC", "'-' is not one of the IUPAC letters"),
        ("--word " + "A" * 32, "32 letters, and the limit is 31"),
        ("--word RNNNNNNNNNN", "2,097,152 spellings, and the limit is 1,048,576"),
        ("--word " + "N" * 31, "spellings, and the limit"),
        ("--out missing/out", "in a folder that exists"),
        ("--out .", "must name a file"),
    ],
)
def test_bad_flags_are_refused_before_the_file_is_opened(run, flags, message):
    with pytest.raises(SystemExit, match=f"^error: [^\n]*{message}[^\n]*$"):
        run("dna_words.py", "missing", *flags.split())


def test_a_word_may_have_as_many_spellings_as_the_limit(words):
    lines = words(PLAIN, "--length", 3, "--word", "N" * 10)
    assert lines[-1].split()[:2] == ["N" * 10, "6"]


def test_a_word_may_be_spelt_with_u(words):
    assert words(PLAIN, "--word", "UuGA")[-1].split()[:2] == ["TTGA", "1"]


def test_small_figures_are_shown_and_zero_has_no_sign(words):
    lines = words(PLAIN, "--order", 0, "--top", 4**8, "--word", "A" * 12)
    # It has 4 places, and 5 of the 21 letters are A.
    assert lines[-1].split()[:3] == ["A" * 12, "0", f"{4 * (5 / 21) ** 12:.2g}"]
    assert not {"0.0", "-0.0"} & {line.split()[2] for line in lines[5:1000]}
    assert "-0.0" not in " ".join(lines).split()


def test_a_log_that_underflows_is_written_with_no_sign(words, tmp_path):
    words(b">\nA" + b"AC" * 5000, "--length", 2, "--order", 0, "--out", "out")
    assert "-0" not in (tmp_path / "out").read_text().replace("\n", ",").split(",")


def test_a_count_is_written_in_full(words, tmp_path):
    words(b">\n" + b"A" * 1_234_568, "--length", 2, "--order", 0, "--out", "out")
    names, first, *_ = (tmp_path / "out").read_text().splitlines()
    assert names == "word,count,expected,variance,log10_over,log10_under"
    assert first.startswith("AA,1234567,1.23457e+06,")


@pytest.mark.parametrize(
    ("strands", "tests"),
    [([], {4: 256, 5: 1024, 6: 4096}), (["--both-strands"], {4: 136, 5: 512, 6: 2080})],
)
def test_the_tables_are_the_files_least_p_values(words, strands, tests):
    text = ">\n" + markov_text(0, 20_000) + "TTGACA" * 60
    asked = ["TTGA", "TTGAC", "TTGRCA", "TTGA"]
    flags = ["--length", 4, "--top", 5, "--out", "out", *(f"--word={word}" for word in asked)]
    heading, *tables = "\n".join(words(text.encode(), *flags, *strands)).split("\n\n")
    assert f"Bonferroni for {tests[4]} words" in heading
    file = pd.read_csv("out", index_col="word")
    assert len(file) == tests[4] + 2 + len(strands)  # TTGA's pair is listed as TCAA
    least = [file[side][: tests[4]].nsmallest(5).index for side in ("log10_over", "log10_under")]
    for table, names in zip(tables, [*least, asked], strict=True):
        rows = [line.split() for line in table.splitlines()[2:]]
        assert [row[0] for row in rows] == list(names)
        for word, *figures, side, log10_p, adjusted in rows:
            want = file.loc[word]
            lesser = min(want.log10_over, want.log10_under)
            assert want[f"log10_{side}"] == lesser
            assert_allclose(
                np.array([*figures, log10_p, adjusted], dtype=float),
                [*want[:3], lesser, min(lesser + np.log10(tests[len(word)]), 0)],
                atol=0.051,
            )


@pytest.mark.parametrize(
    ("planted", "flags", "advice"),
    [
        (0, ["--length", 4], None),
        (60, ["--length", 6], None),
        (60, ["--length", 4], "Read the list as a ranking, or raise --order."),
        (60, ["--length", 4, "--both-strands"], "Read the list as a ranking, or raise --order."),
        (300, ["--length", 3], "Read the list as a ranking."),  # the order can be no higher
    ],
)
def test_it_says_how_many_words_pass(words, planted, flags, advice):
    text = ">\n" + markov_text(0, 20_000) + "TTGACATGCC" * planted
    lines = words(text.encode(), *flags, "--out", "out")
    p = 10 ** pd.read_csv("out")[["log10_over", "log10_under"]].min(axis=1)
    passes = p * len(p) < 0.05
    assert passes.any() == (planted > 0)
    assert lines[1].endswith(f"Words that pass at 0.05: {passes.sum()}.")
    many = f"That is {passes.mean():.0%}, so the model does not fit. {advice}"
    assert lines[2] == (many if advice else "")


def test_ties_are_listed_alphabetically(words):
    lines = words(b">\n" + b"A" * 20, "--length", 3, "--top", 3)
    assert [line[:3] for line in lines[5:8]] == ["AAA", "AAC", "AAG"]
