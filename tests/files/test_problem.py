"""Problem files. Expected values are worked out from each objective's definition."""

import pickle
from inspect import getmembers, isabstract
from math import log, log2, sqrt
from pathlib import Path

import cloudpickle
import pytest

from smsc_mip import objectives
from smsc_mip.constraints import Budget, Quota
from smsc_mip.errors import InputError
from smsc_mip.files import load_problem
from smsc_mip.files.objectives import CONSTRUCTORS
from smsc_mip.limits import MAX_NESTING

FILES = {
    "m_csv": "row,a,b,c\nu,4,1,0\nv,0,2,9\n",
    "w_csv": "row,weight\nv,10\nu,1\n",
    "square_csv": ",a,b\nb,1,3\na,2,1\n",
    "long_csv": "client,item,value\nu,a,4\nu,b,1\nv,b,2\nv,c,9\n",
    "points_csv": "name,Y,people,X\na,0,1,0\nb,4,2,3\nc,8,5,6\n",
    "samples_csv": "t,a,b\n1,0.1,0.2\n2,0.2,1.2\n3,1.1,0.3\n4,1.9,1.4\n",
    "words_csv": "t,a,b,kind\n1,lo,x,cat\n2,lo,y,cat\n3,hi,x,dog\n4,hi,y,dog\n",
    "edges_csv": "source,target,probability\na,c,1\nc,d,1\nd,b,0\nd,e,0\n",
    "mine_py": "def size(chosen):\n    return len(chosen) ** 0.5\n",
    "curve_py": "def bent(t):\n    return 1 - (1 + t) ** -2.0\n",
}
PEOPLE = 'points = "points.csv"\nweights = { file = "points.csv", columns = "people" }'
#: The type, its other keys, and the value of the set {a, b}.
CASES = [
    ("modular", "weights = { a = 1, b = 2.5, c = 4 }", 3.5),
    ("modular", 'weights = { file = "points.csv", columns = "people" }', 3),
    ("overlap", 'target = ["b", "c"]\nitems = ["a", "b", "c"]', 1),
    ("coverage", 'incidence = "m.csv"\nweights = "w.csv"', 11),
    ("coverage", "incidence = { a = [1], b = [1, 2], c = [3] }\nweights = {1=5, 2=1, 3=9}", 6),
    ("coverage.from_points", PEOPLE + "\nradius = 4.9", 3),
    ("coverage.from_table", 'table = [["u", "a"], ["v", "c"], ["w", "b"]]', 2),
    ("coverage.from_table", 'table = "long.csv"\nweights = "w.csv"', 11),
    ("facility_location", 'benefit = "m.csv"\nweights = "w.csv"', 24),
    ("facility_location", "benefit = { a = [4, 0], b = [1, 2] }\nweights = [1, 10]", 24),
    ("facility_location", 'benefit = [[4, 1], [0, 2]]\nitems = ["a", "b"]', 6),
    ("facility_location.from_costs", 'cost = "m.csv"', (4 - 1) + (9 - 0)),
    ("facility_location.from_points", PEOPLE, 1 * 10 + 2 * 5 + 5 * (10 - 5)),
    ("facility_location.from_table", 'table = "long.csv"\nweights = "w.csv"', 24),
    ("facility_location.from_table", 'table = "long.csv"\ncosts = true\nunserved = 10', 9 + 8),
    ("entropy", 'samples = "samples.csv"\nbin_width = 1', 2),
    ("entropy", 'samples = "words.csv"', 2),
    ("matching", 'weight = "m.csv"', 6),
    ("concave_over_modular", 'features = "m.csv"', sqrt(5) + sqrt(2)),
    ("concave_over_modular", 'features = "m.csv"\nconcave = "log1p"', log(6) + log(3)),
    ("concave_over_modular", 'features = "m.csv"\nconcave = "share"', 5 / 6 + 2 / 3),
    ("concave_over_modular", 'features = "m.csv"\nconcave = "curve.py:bent"', 35 / 36 + 8 / 9),
    ("modular", 'weights = { a = 7, b = 9 }\nconcave = "sqrt"\ncapped = 5\ntimes = 3', 12),
    ("matching", 'weight = "m.csv"\nconcave = "curve.py:bent"', 48 / 49),
    ("sum", 'terms = { type = "matching", weight = "m.csv" }\nconstant = 3\nconcave = "sqrt"', 3),
    ("probabilistic_coverage", "probability = { a = [0.5], b = [0.5] }", 0.75),
    ("saturated_coverage", 'similarity = "m.csv"\ncap = "w.csv"', 1 + 2),
    ("graph_cut", 'similarity = "square.csv"\npenalty = 0.25', 7 - 7 / 4),
    ("log_determinant", 'kernel = "square.csv"', log(3 * 4 - 1)),
    ("influence", 'edges = "edges.csv"\nsamples = 3', 4),
    ("influence", 'edges = [["a", "c"], ["d", "b"]]\nprobability = 1\ndirected = false', 4),
    (
        "information_gain",
        'samples = { file = "words.csv", drop = "kind" }\nsmoothing = 0\n'
        'classes = { file = "words.csv", columns = "kind" }',
        1,
    ),
    (
        "information_gain.from_probabilities",
        "prior = { ill = 0.2, well = 0.8 }\nlikelihoods.b = [[1], [1]]\n"
        "likelihoods.a = { well = [1, 0], ill = [0.5, 0.5] }",
        -0.9 * log2(0.9) - 0.1 * log2(0.1) - 0.2,
    ),
    ("set_function", 'fn = "mine.py:size"\nitems = ["a", "b", "c"]', sqrt(2)),
    ("matching", 'weight = "m.csv"\ncapped = 5\ntimes = 3', 15),
    (
        "sum",
        'constant = 1\n[[f.terms]]\ntype = "matching"\nweight = "m.csv"\ntimes = 2\n'
        '[[f.terms]]\ntype = "overlap"\ntarget = ["a", "b"]\ncapped = 1',
        1 + 12 + 1,
    ),
]
F = '[f]\ntype = "facility_location"\nbenefit = "m.csv"\n'
G = '[g]\ntype = "overlap"\ntarget = ["c"]\n'
LONG = '[f]\ntype = "facility_location.from_table"\ntable = '


@pytest.mark.parametrize(("kind", "keys", "value"), CASES)
def test_an_objective_has_the_value_of_its_definition(load, kind, keys, value):
    f = load(f'[f]\ntype = "{kind}"\n{keys}', allow_code=True, **FILES).f
    assert f(["a", "b"]) == pytest.approx(value)


def test_every_constructor_has_a_type_and_a_case():
    classes = [getattr(objectives, name) for name in objectives.__all__]
    for kind in (kind for kind in classes if not isabstract(kind)):
        builders = [b for name, b in getmembers(kind) if name[:5] == "from_" and name in vars(kind)]
        assert {kind, *builders} <= set(CONSTRUCTORS.values())
    assert set(CONSTRUCTORS) <= {kind for kind, _, _ in CASES}


def test_settings_side_constraints_and_several_covers(load):
    top = 'k = 2\nbeta = [0.5, 1]\neps = 0.1\nmethod = "direct"\ntime_limit = 5\nseed = 3\n'
    ends = 'include = ["a"]\nexclude = ["b"]\n'
    covers = G.replace("[g]", "[[g]]") + '[[g]]\ntype = "modular"\nweights = { c=1, b=2, a=3 }\n'
    rules = '[[budget]]\ncosts = { c=1, a=2, b=3 }\nlimit = 4\n[quota]\nlabels = ["b"]\nat_most = 1'
    p = load(top + ends + F + covers + rules, **FILES)
    assert (p.k, p.beta, p.eps, p.method, p.time_limit, p.seed) == (
        2,
        (0.5, 1),
        0.1,
        "direct",
        5,
        3,
    )
    assert [g(["a", "c"]) for g in p.g] == [1, 4]
    assert p.side_constraints() == {
        "include": ("a",),
        "exclude": ("b",),
        "constraints": (Budget({"a": 2, "b": 3, "c": 1}, 4), Quota(["b"], at_most=1)),
    }


def test_one_beta_serves_several_covers(load):
    assert load("beta = 0.5\n" + F + 3 * G.replace("[g]", "[[g]]"), **FILES).beta == (0.5,) * 3


def test_a_configured_oracle(load):
    line = 'oracle = { solver = "highs", cuts = "textbook", options = { presolve = "off" } }\n'
    oracle = load(line + F, **FILES).oracle
    assert (oracle.solver, oracle.cuts) == ("highs", "textbook")
    assert dict(oracle.options) == {"presolve": "off"}


def test_a_number_finds_the_label_that_is_written_alike(load):
    files = {"m_csv": "row,15,007\nu,1,2\n"}
    assert load("include = [15]\n" + F, **files).include == ("15",)
    with pytest.raises(InputError, match="include: it names 7, which is not an item"):
        load("include = [7]\n" + F, **files)


def test_a_long_table_is_completed_from_the_items_of_f(load):
    g = '[g]\ntype = "coverage.from_table"\ntable = "pairs.csv"\nclient = "who"\nitem = "site"'
    problem = load(F + g, pairs_csv="site,who\nb,x\nb,y\n", **FILES)
    assert [problem.g([item]) for item in "abc"] == [0, 2, 0]


def test_a_marker_in_the_first_row_of_a_long_table_names_its_key(load):
    with pytest.raises(InputError, match=r'line 2, .* missing = \["n/a"\]'):
        load(LONG + '"long.csv"', long_csv=FILES["long_csv"].replace("4", "n/a"))
    assert load(LONG + '{ file = "long.csv", missing = "n/a", empty = "zero" }').f(["a"]) == 0


@pytest.mark.parametrize("slip", ["Lo", "lo.", "\uff4co"])
def test_a_category_spelt_in_two_ways_is_not_counted_twice_unasked(load, slip):
    f = '[f]\ntype = "entropy"\nsamples = '
    with pytest.raises(InputError, match=r"line 3, column 'a' has .* 'lo'.*text = true"):
        load(f + '"s.csv"', s_csv=f"t,a\n1,lo\n2,{slip}\n")
    assert load(f + '{ file = "s.csv", text = true }').f(["a"]) == 1


def test_nor_is_a_client_of_a_long_table(load):
    with pytest.raises(InputError, match="line 3, column 'client' has 'U'"):
        load(LONG + '"l.csv"', l_csv="client,item,value\nu,a,4\nU,b,1\n")
    assert load(LONG + '{ file = "l.csv", text = true }').f(["a", "b"]) == 5


def test_a_marker_for_empty_cells_is_no_category(load):
    f = '[f]\ntype = "entropy"\nsamples = { file = "s.csv", missing = "?" }'
    with pytest.raises(InputError, match="line 3, column 'a' is empty"):
        load(f, s_csv="t,a\n1,lo\n2,?\n")


def test_advice_names_the_column_that_settles_it(load):
    with pytest.raises(InputError, match='columns = "weight"'):
        load(F + 'weights = "n.csv"', n_csv="row,age,weight\nu,7,1\nv,7,2\n", **FILES)
    g = '[g]\ntype = "overlap"\ntarget = '
    with pytest.raises(InputError, match='columns = "site"'):
        load(F + g + '"t.csv"', t_csv="Our sites\nSpring\nsite\na\nc\n")
    assert load(F + g + '{ file = "t.csv", columns = "site" }').g(["a", "b", "c"]) == 2


def test_empty_costs_can_mean_cannot_serve(load):
    keys = 'cost = { file = "c.csv", empty = "cannot_serve" }\nunserved = 100'
    f = load(f'[f]\ntype = "facility_location.from_costs"\n{keys}', c_csv=",a,b\nu,1,\nv,,2\n").f
    assert [f.cost(["a"]), f.cost(["a", "b"])] == [101, 3]


def test_coordinates_are_found_by_name(load):
    keys = 'type = "facility_location.from_points"\npoints = "p.csv"\nmetric = "haversine"'
    f = load(f"[f]\n{keys}", p_csv="town,lon,lat\na,0,60\nb,180,60\n").f
    assert f.cost(["a"]) == pytest.approx(40_030_000 / 6, rel=1e-4)  # over the pole
    unlabelled = load(f"[f]\n{keys}", p_csv="lat,lon,people\n1,0,5\n2,0,5\n").f
    assert unlabelled.cost([0]) == pytest.approx(40_030_000 / 360, rel=1e-4)


def test_weights_do_not_go_by_position_past_a_column_of_labels(load):
    files = FILES | {"w_csv": "weight,row\n10,v\n1,u\n"}
    for keys in "", ', columns = "weight"', ', index = "row"':
        assert load(F + f'weights = {{ file = "w.csv"{keys} }}', **files).f(["a", "b"]) == 24
    with pytest.raises(InputError, match='index = "row"'):
        load(F + 'weights = { file = "w.csv", columns = "w" }', w_csv="w,row,b\n10,v,x\n1,u,y\n")


def test_the_one_column_of_numbers_is_the_vector(load):
    files = FILES | {"w_csv": "row,town,weight,note\nv,Rome,10,\nu,Rome,1,see 2\n"}
    assert load(F + 'weights = "w.csv"', **files).f(["a", "b"]) == 24


def test_a_file_that_is_named_twice_is_read_once(load, monkeypatch):
    opened, read_bytes = [], Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda p: opened.append(p.name) or read_bytes(p))
    section = f'type = "coverage.from_points"\nradius = 1\n{PEOPLE}\n'
    problem = load(f'[f]\n{section}[g]\n{section}candidates = "./points.csv"', **FILES)
    assert problem.g(["b", "c"]) == 7
    assert opened == ["problem.toml", "points.csv"]


def test_a_problem_file_pasted_from_a_page(load, tmp_path):
    text = 'format =\u00a01\nmethod = "Direct"\n[f]\ntype = "MODULAR"\nweights = {"a\u00a0b" = 2}'
    (tmp_path / "p.toml").write_text(f"```toml\n{text}\n```\n", encoding="utf-8")
    problem = load_problem(tmp_path / "p.toml")
    assert (problem.method, problem.f(["a\u00a0b"])) == ("direct", 2)


def test_a_list_of_items_loses_no_label_and_gains_no_title(load):
    f = '[f]\ntype = "overlap"\ntarget = []\nitems = '
    with pytest.raises(InputError, match="header = false"):
        load(f + '"i.csv"', i_csv="a\nb\n")
    assert load(f + '{ file = "i.csv", header = false }').f.items == ("a", "b")
    titled = load(f + '{ file = "i.csv", columns = "film" }', i_csv="Our films\nFilm\na\nb\n")
    assert titled.f.items == ("a", "b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# format\n" + F, "format = 1, which is missing"),
        ("format = 2\nnew = 1\n" + F, "format 2 is newer"),
        ("k = \n" + F, "not valid TOML.*line 2"),
        ("k = 2", "the key 'f' is missing"),
        ("k = 2.5\n" + F, "k must be a whole number"),
        ("bta = 1\n" + F, "did you mean 'beta'"),
        ("beta = 0.5\n" + F, r"beta: there is no \[g\]"),
        ("beta = 80\n" + F + G, "beta: .* from 0 to 1"),
        ("beta = [0.5, 0.5]\n" + F + G, "beta: it has 2 numbers for 1 g"),
        ('method = "direkt"\n' + F + G, "method: .*did you mean 'direct'"),
        ('oracle = "higs"\n' + F, "oracle: .*did you mean 'highs'"),
        ('include = "a"\n' + F, r'include: .*\["a"\]'),
        (F + "k = 2", "f: k belongs at the top"),
        (F + "wieghts = 1", "f: .*did you mean 'weights'"),
        (F + 'items = ["c", "b", "a"]', "f.benefit: it names its own items"),
        (F + "weights = { u = 1 }", "f: weights has no value for .*'v'"),
        (F + "times = -1", "f: times must be"),
        (F.replace("_location", "location"), "f: .*did you mean 'facility_location'"),
        (F.replace("benefit", "cost"), 'goes with type = "facility_location.from_costs"'),
        (F.replace("m.csv", "none.csv"), "f.benefit: .*none.csv: there is no such file"),
        (F.replace('"m.csv"', "[[1, -0.2]]"), "f: benefit has -0.2 at row 0, column 1"),
        (F.replace('"m.csv"', "[[1, 2], [3]]"), r"f.benefit\[2\]: it has 1 values"),
        (F.replace('"m.csv"', '{ file = "m.csv", empty = "cannot_serve" }'), "is for costs"),
        (F + 'weights = { file = "w.csv", transpose = true }', "transpose is for matrices"),
        (LONG + '{ file = "long.csv", empty = "interpolate" }', "is for series"),
        (F + G.replace('"c"', '"z"'), "g: target names 'z'"),
        (F + '[g]\ntype = "modular"\nweights = { a = 1, b = 1 }', "g: .* lacks 'c'"),
        (F + "[[budget]]\ncosts = [1, 2]\nlimit = 1", r"budget\[1\].costs: .*2 values for 3"),
        (F + '[[quota]]\nlabels = ["a"]\natmost = 1', r"quota\[1\]: .*did you mean 'at_most'"),
    ],
)
def test_an_error_names_the_file_and_the_key(load, text, message):
    with pytest.raises(InputError, match=f"problem.toml: .*{message}"):
        load(text, **FILES)


def test_nesting_is_limited(load):
    sums = "".join(f'[f{".terms" * depth}]\ntype = "sum"\n' for depth in range(MAX_NESTING + 1))
    with pytest.raises(InputError, match=f"at most {MAX_NESTING} deep"):
        load(sums)


FACTORY = """
from pathlib import Path
from smsc_mip.objectives import SetFunction
from smsc_test_neighbour import POWER

Path(__file__).with_suffix(".ran").touch()

def build(items, scale):
    return SetFunction(lambda chosen: scale * len(chosen) ** POWER, items)
"""


def test_a_factory_gets_its_keys_and_can_be_sent_to_a_worker(load):
    g = '[g]\ntype = "python"\nfactory = "code.py:build"\nscale = 3'
    files = FILES | {"code_py": FACTORY, "smsc_test_neighbour_py": "POWER = 0.5"}
    sent = cloudpickle.dumps(load(F + g, allow_code=True, **files).g)
    assert pickle.loads(sent)(["a", "b"]) == pytest.approx(3 * sqrt(2))
    with pytest.raises(InputError, match="g: the keys do not fit the factory"):
        load(F + g.replace("scale", "size"), allow_code=True)
    with pytest.raises(InputError, match=r"g\.factory: .*did you mean 'build'"):
        load(F + g.replace("build", "biuld"), allow_code=True)


def test_a_factory_with_a_parameter_concave_receives_it(load):
    code = """from smsc_mip import Modular
def plain(): return Modular([9])
def own(concave): return Modular([len(concave)])
def general(**keys): return Modular([len(keys)])
"""
    for name, value in {"plain": 3, "own": 4, "general": 1}.items():
        text = f'[f]\ntype = "python"\nfactory = "c.py:{name}"\nconcave = "sqrt"'
        assert load(text, allow_code=True, c_py=code).f([0]) == value


def test_a_curve_of_one_s_own_runs_only_when_allowed(load):
    with pytest.raises(InputError, match=r"f\.concave: .*--allow-code"):
        load(F + 'concave = "curve.py:bent"', **FILES)


@pytest.mark.parametrize("keys", ['"python"\nfactory', '"set_function"\nfn'])
def test_code_runs_only_when_allowed(load, tmp_path, keys):
    nested = f'[g]\ntype = "sum"\n[[g.terms]]\ntype = {keys} = "code.py:build"'
    with pytest.raises(InputError, match="--allow-code"):
        load(F + nested, code_py=FACTORY.replace("from smsc_test", "# "), **FILES)
    assert not (tmp_path / "code.ran").exists()
