import gzip
import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

EXAMPLES = Path(__file__).parents[2] / "examples"
E_COLI = Path("/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz").absolute()
dna = runpy.run_path(str(EXAMPLES / "dna_words.py"))


def markov_sequence(rng, size, stay):
    """Each base repeats with chance `stay`, and otherwise changes to any other."""
    return (np.cumsum(rng.choice(4, size, p=[stay, *[(1 - stay) / 3] * 3])) % 4).astype(np.uint8)


def index(word):
    return int(word.translate(str.maketrans("ACGT", "0123")), 4)


def test_overlap_sums_over_principal_periods():
    scores = dna["score_words"](np.tile(np.arange(4, dtype=np.uint8), 100), 7, 0)
    # AACAACA has the periods 3 and 6, and AACAAAC 4; those of AAACAAA are 4, 5 and 6.
    want = {"AAAAAAA": [1], "AACAACA": [3], "AACAAAC": [4], "AAACAAA": [4, 5, 6], "AAAAAAC": []}
    for word, periods in want.items():
        assert_allclose(scores.overlap[index(word)], sum(4.0**-d for d in periods))
    assert_allclose(scores.expected, 394 / 4**7)


def test_calibration_on_markov_sequences():
    rng = np.random.default_rng(0)
    runs = [dna["score_words"](markov_sequence(rng, 400_000, 0.4), 6, 1) for _ in range(40)]
    count, expected, overlap, over, under = np.hstack(runs)
    for log10_p in (over, under):
        assert 0.007 < np.mean(log10_p < -2) < 0.011
    # Poisson finds too many of the words that overlap themselves. Fitting the model to the same
    # sequence makes our test a little conservative for them.
    clumped = overlap > 0.03
    assert 0.02 < np.mean(over[clumped] < np.log10(0.05)) < 0.06
    errors = (count - expected)[clumped] ** 2 / expected[clumped]
    dispersion = (1 + overlap[clumped]) / (1 - overlap[clumped])
    assert np.mean(errors / dispersion) < 1.05 < np.mean(errors)
    assert stats.pearsonr(errors, dispersion).statistic > 0


PLAIN = b">one\nACGTACGGT\nTTGACA\n>two\nGGGATC\n"


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(PLAIN, mtime=0),
        PLAIN.lower(),
        PLAIN.replace(b"\n", b"\r\n"),
        b"\xef\xbb\xbf\n" + PLAIN,
        PLAIN.decode().encode("utf-16"),
        b">joined\nNNACGTACGGTTTGACAryGGGATCN",
        PLAIN.replace(b"TT", b"Uu"),
    ],
    ids=["gzip", "lower case", "CRLF", "byte-order mark", "UTF-16", "ambiguous", "RNA"],
)
def test_forms_of_fasta(run, tmp_path, content):
    outputs = []
    for data in (PLAIN, content):
        (tmp_path / "genome").write_bytes(data)
        outputs.append(run("dna_words.py", tmp_path / "genome", "--length", 4, "--word", "cagg"))
    assert outputs[0] == outputs[1]
    assert outputs[0].startswith("15 places")
    assert outputs[0].splitlines()[-1].split()[:2] == ["CAGG", "0"]  # only across the break


def test_a_word_may_be_spelt_with_u(run, tmp_path):
    (tmp_path / "genome").write_bytes(PLAIN)
    output = run("dna_words.py", "genome", "--length", 4, "--word", "UuGA")
    assert output.splitlines()[-1].split()[:2] == ["TTGA", "1"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "No such file"),
        (b"", "empty"),
        (b"ACGT", "not FASTA"),
        (b">protein\nMKVLE", "'L', letter 4 of 'protein'"),
        (b">short\nACGTNACGT", "no run of 8"),
        (gzip.compress(PLAIN, mtime=0)[:-9], "ended before"),
    ],
    ids=["missing", "empty", "no header", "protein", "short", "cut off"],
)
def test_bad_files_get_one_line(run, tmp_path, content, message):
    if content is not None:
        (tmp_path / "genome").write_bytes(content)
    with pytest.raises(SystemExit, match=f"^error: [^\n]*{message}[^\n]*$"):
        run("dna_words.py", tmp_path / "genome")


@pytest.mark.skipif(not E_COLI.exists(), reason="needs Debian's bowtie-examples")
def test_chi_site_of_e_coli(run):
    lines = run("dna_words.py", E_COLI, "--top", 1, "--word", "GCTGGTGG").splitlines()
    top, chi = lines[5].split(), lines[-1].split()
    assert chi[:3] == ["GCTGGTGG", "462", "73.8"]
    assert top[0] == "CCAGCGCC"
    assert_allclose([float(chi[5]), float(top[5])], [-201, -350], atol=0.5)
