"""--threads, --tee and --start, and the same keys in a problem file."""

import pytest

import smsc_mip as sm
from smsc_mip.files import load_problem

# Greedy takes 1 and then 2, which cover five elements; 2 and "x, y" cover all six.
SETS = '{ 1 = ["a", "b", "c", "d"], 2 = ["a", "b", "e"], "x, y" = ["c", "d", "f"] }'


@pytest.fixture
def write(tmp_path):
    def write(keys=""):
        f = f'[f]\ntype = "coverage"\nincidence = {SETS}\n'
        (path := tmp_path / "sets.toml").write_text(f"format = 1\nk = 2\n{keys}\n{f}")
        return path

    return write


def test_a_start_is_labels_or_a_saved_result(smsc, write):
    write()
    greedy = "solve sets.toml --oracle greedy --json"
    assert smsc(greedy).data["value"] == 5
    assert smsc(f"""{greedy} --start '2, "x, y"' --out first.json""").data["value"] == 6
    assert smsc(f"{greedy} --start first.json").data["value"] == 6
    assert "start holds 1 item, but k = 2" in smsc(f"{greedy} --start 2", code=1).err
    assert "one selection" in smsc(f"{greedy} --start frontier.json", code=1).err


@pytest.mark.parametrize("command", ["solve", "frontier", "compare", "sweep --betas 0.5"])
def test_the_log_stays_out_of_the_json(smsc, command):
    run = smsc(f"{command} problem.toml --tee --threads 2 --json")
    assert run.data
    assert "nodes" in run.err


def test_a_problem_file_takes_all_three(write, capsys):
    problem = load_problem(write('oracle = "greedy"\nthreads = 2\ntee = true\nstart = [2, "x, y"]'))
    assert (problem.threads, problem.solve().value) == (2, 6)
    assert "bound" in capsys.readouterr().out


@pytest.mark.parametrize("key", ["threads = 0", 'tee = "yes"', 'start = ["z"]'])
def test_a_wrong_key_is_named(write, key):
    with pytest.raises(sm.InputError, match=key.split()[0]):
        load_problem(write(key))
