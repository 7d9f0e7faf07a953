"""Each form of a count table and of a sample sheet gives the same counts and groups."""

import re

import pytest
from readers.genes import read_experiment

COUNTS = "gene,s1,s2,s3,s4\ngA,100,110,95,102\ngB,50,47,0,210\n"
SAMPLES = "sample,group\ns1,x\ns2,y\ns3,x\ns4,y\n"
TABS = COUNTS.replace(",", "\t")


@pytest.fixture
def read(tmp_path, capsys):
    def read(counts=COUNTS, samples=SAMPLES, column=None, pair=None):
        paths = tmp_path / "counts", tmp_path / "samples"
        paths[0].write_text(counts, "utf-8")
        paths[1].write_text(samples, "utf-8")
        counts, groups = read_experiment(*paths, column, pair)
        assert counts.columns.equals(groups.index)
        return counts, groups, capsys.readouterr().out

    return read


def assert_is_the_experiment(counts, groups):
    assert counts.T.to_dict("list") == {"gA": [100, 110, 95, 102], "gB": [50, 47, 0, 210]}
    assert groups.tolist() == ["x", "y", "x", "y"]


def annotated(names, cells):
    return re.sub(r"(g[AB])\t", rf"\1\t{cells}\t", TABS.replace("gene", names))


FEATURE_COUNTS = '# Program:featureCounts v2.0.6; Command:"featureCounts" "-a"\n' + annotated(
    "Geneid\tChr\tStart\tEnd\tStrand\tLength", "\t".join(["1;" * 70_000 + "1"] * 4 + ["801"])
)
MANY = annotated("\t".join(["gene", *(f"t{i}" for i in range(23))]), "\t".join("1" * 23))
GCT = "#1.3\n2\t4\t1\t2\n" + annotated("id\tsymbol", "V")
TABLES = {
    "featureCounts": (FEATURE_COUNTS, "left out: 'Chr', 'Start', 'End', 'Strand', 'Length'."),
    "GCT": ("#1.2\n2\t4\n" + annotated("Name\tDescription", "na"), "left out: 'Description'."),
    "GCT 1.3": (
        GCT.replace("gA", "dose\tna\t0\t5\t0\t5\nsex\tna\tf\tf\tm\t\ngA"),
        "about the samples left out: 'dose', 'sex'.",
    ),
    "GCT 1.3, with those rows removed": (GCT, "Read 2 genes"),
    "salmon": (
        annotated("gene_id\tgene_name", "V").replace("110", "109.600").replace("47", "47.4"),
        "Estimated counts rounded: 2.",
    ),
    "decimal commas": (COUNTS.replace(",", ";").replace("95", "94,75"), "rounded: 1."),
    "htseq-count": (TABS + "__no_feature\t9\t9\t9\t9\n", "not genes left out: '__no_feature'."),
    "STAR": (TABS.replace("gA", "N_unmapped\t9\t9\t9\t9\ngA"), "not genes left out: 'N_unmapped'."),
    "write.table": (
        '"s1" "s2" "s3" "s4"\n"gA" 100 110 95 102\n"gB" 50 47 0 210\n',
        "Read 2 genes and 4 samples: 2 in 'x', and 2 in 'y'.",
    ),
    "row numbers": (
        "," + COUNTS.replace("gene", "symbol").replace("gA", "1,gA").replace("gB", "2,gB"),
        "Columns left out: ''.",
    ),
    "IDs after names": (
        "symbol," + COUNTS.replace("gA", "V,gA").replace("gB", "V,gB"),
        "left out: 'symbol'.",
    ),
    "another sample": (annotated("gene\ts0", "5"), "Columns left out: 's0'."),
    "total": (COUNTS + "Total,150,157,95,312\n", "Totals left out: 'Total'."),
    "total of another name": (COUNTS + "Summe,150,157,95,312\n", "'Summe' is the sum"),
    "capitals": (COUNTS.replace(",s", ",S"), "'s1 as S1'"),
}


@pytest.mark.parametrize(("table", "note"), TABLES.values(), ids=TABLES)
def test_forms_of_the_counts(read, table, note):
    counts, groups, notes = read(counts=table)
    assert_is_the_experiment(counts, groups)
    assert note in notes


@pytest.mark.parametrize("separator", ["\t", ",", ";", " "])
@pytest.mark.parametrize("corner", [[], ["gene"]], ids=["from R", "named"])
@pytest.mark.parametrize("trailing", [(), (1,), (2, 3), (1, 2, 3), (0, 1, 2, 3)])
@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("g|G1.1|-|-|abc-201|abc|900|coding|", "g|G1.1|-|-|abc-201|abc|900|coding|"),
        (r'"5\" end \"UTR\""', '5" end "UTR"'),
        ('"5"" end"', '5" end'),
        ('"C:\\run\\"', "C:\\run\\"),
    ],
    ids=["GENCODE", "R's quotes", "CSV's quotes", "backslashes"],
)
def test_odd_names_with_any_separator(read, separator, corner, trailing, written, name):
    """`trailing` is the lines that end in a separator."""
    rows = [[*corner, "s1", "s2", "s3", "s4"]]
    rows += [[written.replace(written[1], written[1] + str(i), 1), *f"{i}567"] for i in range(3)]
    lines = [separator.join(row) + separator * (i in trailing) for i, row in enumerate(rows)]
    counts, _, _ = read(counts="\n".join(lines))
    assert counts.to_numpy().tolist() == [[i, 5, 6, 7] for i in range(3)]
    assert counts.index[1].replace("1", "", 1) == name


@pytest.mark.parametrize(
    "samples",
    [
        "group,sample\nx,s1\nx,s3\ny,s2\ny,s4",
        "Samples\n\nsample,age,Group\ns1,1,x\ns2,1,y\ns3,2,x\ns4,3,y",
        ",sample,condition\n1,s1,x\n2,s2,y\n3,s3,x\n4,s4,y",
        '"condition"\n"s1" "x"\n"s2" "y"\n"s3" "x"\n"s4" "y"',
        "x,s1\ny,s2\nx,s3\ny,s4",
        "group\ttype\ns1\tx\tpe\t\ns2\ty\tpe\t\ns3\tx\tpe\t\ns4\ty\tpe",
    ],
    ids=["groups first", "title", "row numbers", "write.table", "no names", "trailing tabs"],
)
def test_forms_of_the_sample_sheet(read, samples):
    assert_is_the_experiment(*read(samples=samples)[:2])


@pytest.mark.parametrize(
    ("columns", "samples"),
    [
        ("s.1 s.2 s.3 s.4", "s-1 s-2 s-3 s-4"),
        ("X1a X1b X2.a X2.b", "1a 1b 2+a 2+b"),
        ("s.1 s-1 s.3 s.4", "s.1 s-1 s-3 s-4"),
        ("/run/wt.bam /run/wt_2.bam /run/ko.sorted.bam ko_2.bam", "wt wt_2 ko ko_2"),
        (r"s1/Aligned.out.bam s10Aligned.out.bam C:\run\s2_sorted.bam s20.sam", "s1 s10 s2 s20"),
        ("X.run.s.1.bam X.run.s.10.bam X.run.s.2.bam X.run.s.20.bam", "s-1 s-10 s-2 s-20"),
        ("lib_4.bam lib_3.bam lib_2.bam lib_1.bam", "lib_4 lib_3 lib_2 lib_1"),
    ],
)
def test_names_that_r_or_featurecounts_changed(read, columns, samples):
    """The sheet's row numbers also occur in the last set of names, in the wrong order."""
    rows = [f"{i + 1},{name},{'xyxy'[i]}" for i, name in enumerate(samples.split())]
    table = COUNTS.replace("s1,s2,s3,s4", columns.replace(" ", ","))
    counts, groups, notes = read(table, "\n".join([",sample,group", *rows]))
    assert_is_the_experiment(counts, groups)
    assert f"{samples.split()[3]} as {columns.split()[3]}" in notes


ACUTE = "e\N{COMBINING ACUTE ACCENT}"


@pytest.mark.parametrize("pair", [None, ["y", "xé"]])
@pytest.mark.parametrize("label", ["Xé", f"x{ACUTE}", f"X{ACUTE.upper()}"])
def test_groups_match_in_any_case_and_form(read, label, pair):
    table = annotated("gene\ts0", "5")
    samples = f"sample,group\ns0,{label}\ns1,xé\ns2,y\ns3,xé\ns4,y"
    assert read(table, samples, pair=pair)[1].tolist() == ["xé", "xé", "y", "xé", "y"]


def test_compare_and_column_match_in_any_case(read):
    _, groups, _ = read(samples=SAMPLES.replace("group", "Dose"), column="dose", pair=["Y", "X"])
    assert groups.tolist() == ["X", "Y", "X", "Y"]


@pytest.mark.parametrize("pair", [None, ["AA", "aa"]])
def test_the_two_groups_may_differ_only_in_case(read, pair):
    _, groups, _ = read(samples=SAMPLES.replace(",x", ",AA").replace(",y", ",aa"), pair=pair)
    assert groups.tolist() == ["AA", "aa", "AA", "aa"]


@pytest.mark.parametrize(
    ("columns", "samples"),
    [
        ("A B C D", "a b c d"),
        ("é1 é2 é3 é4", f"{ACUTE}1 {ACUTE}2 É3 {ACUTE.upper()}4"),
        ("a A b B", "a A b B"),
        (f"é {ACUTE} b c", f"é {ACUTE} B C"),
        ("é É b c", f"{ACUTE} {ACUTE.upper()} b c"),
        ("run/A.bam run/B.bam C.1 D.1", "a b c-1 d-1"),
    ],
)
def test_samples_match_in_any_case_and_form(read, columns, samples):
    rows = [f"{name},{group}" for name, group in zip(samples.split(), "xyxy", strict=True)]
    table = COUNTS.replace("s1,s2,s3,s4", columns.replace(" ", ","))
    assert_is_the_experiment(*read(table, "\n".join(["sample,group", *rows[::-1]]))[:2])


def experiment_with(labels):
    """Counts and a sheet for samples with these labels."""
    samples = [f"s{i}" for i in range(len(labels.split()))]
    counts = f"gene,{','.join(samples)}\ngA{',5' * len(samples)}"
    rows = [f"{sample},{label}" for sample, label in zip(samples, labels.split(), strict=True)]
    return counts, "\n".join(["sample,group", *rows])


@pytest.mark.parametrize("pair", [None, ["flc", "WT"], ["wt", "FLC"], ["Flc", "WT"]])
def test_two_spellings_with_two_samples_each_are_not_pooled(read, pair):
    with pytest.raises(SystemExit, match="samples: the groups 'FLC', 'flc' differ only in case"):
        read(*experiment_with("WT WT FLC FLC flc flc"), pair=pair)


@pytest.mark.parametrize(
    ("labels", "pair", "want"),
    [
        ("WT WT FLC FLC flc flc", ["flc", "FLC"], "FLC FLC flc flc"),
        ("WT WT FLC FLC flc flc co co", ["co", "WT"], "WT WT co co"),
        ("WT WT FLC+ FLC+ flc flc", ["flc", "WT"], "WT WT flc flc"),
        ("WT WT FLC Flc flc flc", None, "WT WT flc flc flc flc"),
        (f"y y é é {ACUTE} {ACUTE}", ["y", "é"], "y y é é é é"),
    ],
    ids=["set against each other", "neither compared", "renamed", "lone slips", "accents"],
)
def test_spellings_that_leave_no_doubt(read, labels, pair, want):
    assert read(*experiment_with(labels), pair=pair)[1].tolist() == want.split()


@pytest.mark.parametrize("names", ["sample,group\n", ""])
def test_samples_may_be_named_by_numbers(read, names):
    table = COUNTS.replace("gene", "symbol").replace(",s", ",1")
    assert_is_the_experiment(*read(table, names + "11,x\n12,y\n13,x\n14,y")[:2])


def test_two_groups_are_picked_out_of_three(read):
    table = annotated("gene\tt1\tt2", "5\t6")
    counts, groups, notes = read(table, SAMPLES + "t1,z\nt2,z\nt3,z", pair=["y", "x"])
    assert_is_the_experiment(counts, groups)
    assert "Columns left out: 't1', 't2'." in notes


def test_a_sample_with_no_counts_is_not_taken_for_a_column_of_annotation(read):
    table = annotated("gene\tgene_name\tLength", "V\t801").replace("\t95", "\t")
    _, _, notes = read(table, SAMPLES + "s5,x")
    assert "Samples with no counts left out: 's5'." in notes
    assert "Blank cells taken as missing: 1." in notes


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"counts": TABS.split("\n", 1)[1]}, "counts: it has no row of names.*'gA', '100', '110'"),
        (
            {"counts": "gA,1,2.5,9,7\ngB,5,6,7,8", "samples": "s,g,n\na,x,1\nb,x,2\nc,y,3\nd,y,4"},
            "counts: it has no row of names",
        ),
        ({"counts": "gA,0,0,0,1\ngB,5,6,7,8"}, "counts: .* If it has none, add one"),
        ({"counts": COUNTS.replace("gene", "").replace(",s", ",10")}, "samples: .* match no"),
        ({"counts": COUNTS.replace("gene", "symbol").replace(",s", ",t")}, "samples: .* match no"),
        (
            {"counts": COUNTS.replace(",s", ",10"), "samples": "g,n\nx,1\nx,2\ny,3\ny,4"},
            "'1', '2', '3', '4' match no single one of '101', '102', '103', '104' in the counts",
        ),
        ({"counts": GCT.replace("2\t4", "two\t4")}, "counts: .*'two'"),
        (
            {"samples": SAMPLES + "".join(f"t{i},z{i}\n" for i in range(23)), "counts": MANY},
            "pick two with --compare, from 'x', .* and 5 more",
        ),
        ({"counts": "s1,s2,s3,s4\n1,2,3,4"}, "no column is left to name the rows"),
        ({"counts": COUNTS + "gC,150,157,95,312\n"}, "'gC' is the sum of those before it"),
        ({"counts": COUNTS.replace("gB", "gA")}, "two rows have 'gA'"),
        ({"counts": COUNTS.replace("47", "-1")}, "'-1', for 'gB' in 's2', is negative"),
        ({"counts": "g,s1,s2,s3,s4\nA" + ",999999.5" * 4 + "\nB" + ",0.5" * 4}, "TPM"),
        ({"counts": COUNTS.replace("s4", "S_4")}, "samples 's4' match no .* 'S_4' in the counts"),
        ({"counts": COUNTS.replace("s4", "s40.bam")}, "'s4' match no .* 's40.bam' in"),
        ({"counts": COUNTS.replace("s4", "s4_length")}, "'s4' match no .* 's4_length' in"),
        (
            {"counts": annotated("gene\ts1_a.bam", "5").replace("s1\t", "s1_b.bam\t")},
            "'s1' match no single .* 's1_a.bam', 's1_b.bam' in",
        ),
        (
            {
                "counts": COUNTS.replace("s1", "s.1"),
                "samples": SAMPLES.replace("s1,x", "s-1,x\ns+1,y"),
            },
            r"'s-1', 's\+1' match no single .* 's.1' in",
        ),
        ({"samples": SAMPLES.replace("s4,y", "s4,NA")}, "no group for the sample 's4'"),
        ({"samples": SAMPLES.replace("s4,y", "s4,z")}, "'z': 1}: pick two with --compare"),
        ({"samples": SAMPLES.replace("s4,y", "")}, "two groups .* 'y': 1}"),
        ({"samples": SAMPLES + "s1,y"}, "two rows have 's1'"),
        ({"samples": "s,g,h\ns1,x,1\ns2,x,1\ns3,y,1\ns4,y,1"}, "--column, from 'g', 'h'"),
        ({"column": "sex"}, "--column, from 'group'"),
        ({"pair": ["x", "z"]}, "--compare, from 'x', 'y'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, changes, message):
    with pytest.raises(SystemExit, match=message):
        read(**changes)
