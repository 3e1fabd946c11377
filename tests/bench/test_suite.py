from dataclasses import replace
from pathlib import Path

import pytest

from smsc_mip.bench import Suite, load_suite
from smsc_mip.errors import InputError
from smsc_mip.oracles import MipOracle

ROOT = Path(__file__).parents[2]
SMALL = "location:clients=6,items=5,k=2"


def test_a_suite_is_the_product_of_its_lists():
    instances = [SMALL, "location: k=2, items=5, clients=6", "influence:nodes=9,k=2,seed=7"]
    runs = Suite(instances, ["greedy", "highs"], eps=[0, 0.1], seeds=[1, 2]).runs()
    assert len({run.key for run in runs}) == len(runs) == 2 * 2 * 2 * 2
    names = {run.source.name for run in runs}
    assert names == {f"{SMALL},seed=1", f"{SMALL},seed=2", "influence:nodes=9,k=2,seed=7"}


def test_a_run_is_repeated_once_its_data_profile_or_limits_change(tmp_path):
    (table := tmp_path / "benefit.csv").write_text("client,a,b\nx,1,2\n")
    (profile := tmp_path / "mine.toml").write_text('format = 1\nbackend = "highs"\n')
    text = 'format = 1\nk = 1\n[f]\ntype = "facility_location"\nbenefit = "benefit.csv"\n'
    (problem := tmp_path / "problem.toml").write_text(text)
    suite = Suite([problem], [profile])
    [first], [again] = suite.runs(), suite.runs()
    assert first.key == again.key
    assert first.source.load().f(["b"]) == 2

    table.write_text("client,a,b\nx,1,3\n")
    with pytest.raises(InputError, match=r"benefit\.csv is not the file"):
        first.source.load()
    keys = [first.key, suite.runs()[0].key, replace(suite, time_limit=5).runs()[0].key]
    profile.write_text('format = 1\nbackend = "highs"\n[options]\npresolve = "off"\n')
    assert suite.runs()[0].profile.oracle() == MipOracle("highs", options={"presolve": "off"})
    assert len({*keys, suite.runs()[0].key}) == 4


def test_paths_start_from_the_suite_file_and_overrides_from_here(tmp_path, monkeypatch):
    (folder := tmp_path / "suite").mkdir()
    for name in "pmed10", "pmed2":
        (folder / f"{name}.txt").write_text("2 1 1\n1 2 5\n")
    (folder / "pmedopt.txt").write_text("PROB OPTIMAL\npmed2 5\n")
    (folder / "suite.toml").write_text('format = 1\ninstances = ["pmed*.txt"]\n')
    (tmp_path / "mine.toml").write_text('format = 1\nbackend = "search"\n')
    monkeypatch.chdir(tmp_path)
    runs = load_suite("suite/suite.toml", profiles=["mine.toml"]).runs()
    found = [(run.source.name, run.source.published_cost, run.profile.name) for run in runs]
    assert found == [("pmed2", 5, "mine"), ("pmed10", None, "mine")]


@pytest.mark.parametrize("name", ["quick", "regimes", "cuts"])
def test_the_shipped_suites_load(name):
    sources = {run.source.name: run.source for run in load_suite(_suite(name), seeds=[0]).runs()}
    assert all(source.load().k > 1 for source in sources.values())


def test_the_pmedian_suite_finds_every_published_optimum(data_dir):
    runs = load_suite(_suite("pmed")).runs()
    assert len([run for run in runs if run.source.published_cost]) == 40


def test_the_shipped_profiles_are_all_different():
    profiles = [run.profile for run in Suite([SMALL], [ROOT / "solvers/*.toml"]).runs()]
    assert len({repr(p.oracle()) for p in profiles}) == len([*ROOT.glob("solvers/*.toml")]) > 0


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"instances": SMALL}, "instances must be a list"),
        ({"instances": ["nowhere/*.txt"]}, "no file matches"),
        ({"instances": ["$SMSC_NOT_SET/a.txt"]}, "needs the environment variable SMSC_NOT_SET"),
        ({"instances": ["locaton:k=2"]}, "did you mean 'location'"),
        ({"instances": ["location:client=6"]}, "did you mean 'clients'"),
        ({"instances": ["location:clients=6,items=5"]}, "needs k="),
        ({"instances": ["location:clients=6,items=5,k=two"]}, "needs a number for k"),
        ({"instances": ["location:clients=6,items=5,k=1.5"]}, "k in .* must be a whole number"),
        ({"profiles": ["hihgs"]}, "did you mean 'highs'"),
        ({"eps": [1]}, "eps must be below 1"),
        ({"seeds": [-1]}, "each seed"),
        ({"time_limit": 0}, "time_limit"),
        ({"memory_limit": "2 GB"}, "memory_limit"),
    ],
)
def test_bad_suites_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        Suite(**{"instances": [SMALL], **settings}).runs()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('backend = "highs"', "'format' is missing"),
        ('format = 2\nbackend = "highs"', "reads format = 1, not 2"),
        ("format = 1", "'backend' is missing"),
        ("format = 1\nbackend = highs", "not valid TOML"),
        ('format = 1\nbackend = "highs"\ncut = "icg"', "did you mean 'cuts'"),
        ('format = 1\nbackend = "highs"\ncuts = "igc"', "did you mean 'icg'"),
        ('format = 1\nbackend = "search"\ncuts = "icg"', "for MIP solvers"),
        ('format = 1\nbackend = "highs"\nmethod = "drect"', "did you mean 'direct'"),
        ('format = 1\nbackend = "highs"\nthreads = 0', "threads must be"),
        ('format = 1\nbackend = "highs"\ntee = "yes"', "true or false"),
        ('format = 1\nbackend = "highs"\nstart = "a"', "list of labels"),
        ('format = 1\nbackend = "auto"\nsolver_object = true', "for MIP solvers"),
        ('format = 1\nbackend = "cbc"\nexecutable = "mine"', "pass --allow-code"),
    ],
)
def test_bad_profiles_are_refused_by_name(tmp_path, text, message):
    (path := tmp_path / "mine.toml").write_text(text)
    with pytest.raises(InputError, match=rf"mine\.toml: .*{message}"):
        Suite([SMALL], [path]).runs()


def test_runs_of_release_0_1_resume_but_not_on_other_threads():
    keys = [Suite([SMALL], ["highs"], threads=threads).runs()[0].key for threads in (1, 2)]
    assert keys[0] == "c63e19daa285d631" != keys[1]


def test_a_profiles_executable_is_found_beside_it(tmp_path):
    (program := tmp_path / "my-cbc").touch(0o755)
    (path := tmp_path / "mine.toml").write_text(
        'format = 1\nbackend = "cbc"\nexecutable = "my-cbc"'
    )
    [run] = Suite([SMALL], [path]).runs(allow_code=True)
    assert Path(run.profile.oracle().solver.build().executable()) == program


def test_two_entrants_cannot_share_a_name(tmp_path):
    (path := tmp_path / "highs.toml").write_text('format = 1\nbackend = "search"\n')
    with pytest.raises(InputError, match="two different profiles are named 'highs'"):
        Suite([SMALL], ["highs", path]).runs()


def _suite(name):
    return ROOT / f"benchmarks/suites/{name}.toml"
