"""min-cover, maximin, alternatives and by-k, their problem files, and `check --result` on them."""

import json
from pathlib import Path

import pandas as pd
import pytest

import smsc_mip as sm

HEAD = 'format = 1\noracle = "search"\n'
F = 'type = "modular"\nweights = { a = 8, b = 4, c = 2, k = 1 }\n'
OTHER = 'type = "modular"\nweights = { k = 9, c = 5, b = 1, a = 0 }\n'
FILES = {
    "min-cover": f"{HEAD}target = 7\ncosts = {{ a = 9, b = 2, c = 2, k = 2 }}\n[f]\n{F}",
    "maximin": f"{HEAD}k = 2\n[[f]]\n{F}[[f]]\n{OTHER}",
    "alternatives": f"{HEAD}k = 2\ncount = 3\n[f]\n{F}",
    "by-k": f'{HEAD}ks = "1-2, 4"\n[f]\n{F}',
}


@pytest.fixture
def ask(smsc):
    def run(command, flags="", text=None, code=0):
        Path("p.toml").write_text(text or FILES[command])
        return smsc(f"{command} p.toml {flags}", code)

    return run


@pytest.mark.parametrize(
    ("command", "flags", "selected"),
    [
        ("min-cover", "", ["bck"]),
        ("min-cover", "--share 0.8", ["ab"]),
        ("min-cover", "--target 0", [""]),
        ("maximin", "", ["ak"]),
        ("maximin", "--k 1", ["c"]),
        ("alternatives", "", ["ab", "ac", "ak"]),
        ("alternatives", "--differ 2", ["ab", "ck"]),
        ("by-k", "", ["a", "ab", "abck"]),
        ("by-k", "--ks 3,1", ["abc", "a"]),
    ],
)
def test_each_answer_is_saved_and_passes_the_check(ask, smsc, command, flags, selected):
    data = ask(command, f"{flags} --json --out r.json").data
    assert ["".join(result["selected"]) for result in data.get("results", [data])] == selected
    assert sm.load_result("r.json").status == "optimal"
    assert smsc("check p.toml --result r.json --json").data["agrees"]
    assert "optimal" in ask(command, flags).out


@pytest.mark.parametrize(
    ("command", "change", "fault"),
    [
        ("min-cover", {"price": 5, "price_bound": 5}, "price is saved as 5"),
        ("min-cover", {"target": 7.5}, "under the target"),
        ("min-cover", {"share": 0.9}, "target is saved as 7"),
        ("min-cover", {"price_bound": 7}, "over its own price"),
        ("min-cover", {"price_bound": 4}, "status is optimal"),
        ("min-cover", {"price_bound": 4, "status": "within_gap"}, "status is within_gap"),
        ("maximin", {"values": [9, 10]}, "f[2] is saved as 10"),
        ("maximin", {"values": [9]}, "it has 1 values"),
        ("maximin", {"value": 10, "bound": 10}, "value is saved as 10"),
        ("maximin", {"bound": 11}, "status is optimal"),
        ("alternatives", {"differ": 2}, "set 2 has 1 items that set 1 lacks"),
        ("alternatives", lambda data: data["results"].reverse(), "order of falling value"),
        ("alternatives", lambda data: data["results"][1].update(value=11), "set 2: value"),
        ("alternatives", lambda data: data["results"][1].update(status="heuristic"), "status is"),
        ("by-k", {"greedy": [9, 12, 15]}, "greedy's value of 9"),
        ("by-k", lambda data: data["results"][0].update(k=2), "its k is 2"),
        (
            "by-k",
            lambda data: data["results"][1].update(selected=["c", "k"], value=3, bound=3),
            "over the bound",
        ),
    ],
)
def test_the_check_finds_a_false_claim(ask, smsc, command, change, fault):
    data = ask(command, "--json").data
    change(data) if callable(change) else data.update(change)
    Path("r.json").write_text(json.dumps(data))
    assert fault in smsc("check p.toml --result r.json", 1).out


@pytest.mark.parametrize(
    ("command", "flags", "keys", "message"),
    [
        ("min-cover", "--share 95", "", "share"),
        ("min-cover", "--share 0.5 --target 2", "", "share or target, not both"),
        ("min-cover", "", "share = 1.0\ntarget = 2", "share or target, not both"),
        ("min-cover", "", "costs = [1, -1, 1, 1]", "costs"),
        ("min-cover", "--target 16", "", "the most that can be reached is 15"),
        ("maximin", "--k 1", "", "write an [[f]] table for each function"),
        ("alternatives", "--k 2 --differ 3", "", "differ = 3 is more than k = 2"),
        ("alternatives", "", "k = 2\ncount = 0", "count"),
        ("by-k", "", "", "set ks there, or pass --ks"),
        ("by-k", "--ks 3-1", "", "ks takes sizes such as 1-10"),
        ("by-k", "", 'ks = "1-999999999"', "more than the 4 items"),
        ("by-k", "--ks 2 --plot curve.txt", "", "--plot takes"),
    ],
)
def test_a_mistake_is_named(ask, command, flags, keys, message):
    assert message in ask(command, flags, f"{HEAD}{keys}\n[f]\n{F}", code=1).err


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('[[f]]\ntype = "modular"\nweights = { z = 1 }', "f[1] and f[3]"),
        (f"[g]\n{F}", "cannot have a [g]"),
        ("differ = 2", "differ belongs at the top"),
    ],
)
def test_a_mistake_among_several_functions_is_named(ask, more, message):
    assert message in ask("maximin", text=FILES["maximin"] + more, code=1).err


def test_no_other_command_takes_one_of_several_functions_for_the_whole(ask, smsc):
    ask("alternatives", "--out r.json")
    for command in ("solve", "min-cover", "alternatives", "by-k"):
        assert "only smsc maximin" in ask(command, text=FILES["maximin"], code=1).err
    assert "not a result of maximin" in smsc("check p.toml --result r.json", 1).out
    assert list(smsc("check p.toml --json").data) == ["f[1]", "f[2]"]
    assert sm.load_problem("p.toml").solve().values == (9, 9)


def test_a_cover_is_ignored_aloud_and_the_sizes_run_up_to_k(ask, smsc):
    text = f"{HEAD}k = 3\nbeta = 1\n[f]\n{F}[g]\n{OTHER}"
    assert (
        "[g] of p.toml is ignored" in ask("by-k", "--csv t.csv --plot t.svg --out r.json", text).err
    )
    assert pd.read_csv("t.csv")["value"].tolist() == [8, 12, 14]
    assert "greedy" in Path("t.svg").read_text()
    assert "takes no account of [g]" in smsc("check p.toml --result r.json").out
