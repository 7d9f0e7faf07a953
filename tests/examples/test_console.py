"""How the scripts treat what reads their output."""

import os
import subprocess

import pytest
from readers.console import blaming, run_script

FILES = {
    "genome": ">\nACGTTGCATGGA",
    "demand": "part,jan,feb,mar\nA,1,0,2",
    "counts": "gene,a,b,c,d\nx,1,2,3,4\ny,5,7,6,9",
    "samples": "sample,group\na,u\nb,u\nc,v\nd,v",
}


@pytest.mark.parametrize(
    "command",
    [
        "dna_words.py genome --top 9999",  # fails as it prints, and the others as they end
        "spare_parts.py demand",
        "rna_seq.py counts samples",
    ],
)
def test_a_closed_pipe_gives_no_traceback(run_apart, tmp_path, command):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    source, sink = os.pipe()
    os.close(source)
    result = run_apart(f"{command} --out out", stdout=sink, stderr=subprocess.PIPE, text=True)
    os.close(sink)
    assert "Error" not in result.stderr
    assert result.returncode == 1
    assert (tmp_path / "out").exists()


def test_running_out_of_memory_is_one_line():
    with pytest.raises(SystemExit, match=r"^error: there is not enough memory[^\n]*$"):
        run_script(lambda: bytearray(2**60))


def test_other_faults_are_not_hidden(tmp_path):
    with pytest.raises(FileNotFoundError):
        run_script((tmp_path / "missing").read_text)


def test_a_closed_pipe_is_not_blamed_on_a_file():
    with pytest.raises(BrokenPipeError), blaming("demand"):
        raise BrokenPipeError
