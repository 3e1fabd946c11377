"""Keys that name a column of the objective's own table, and lengths with a unit."""

import pytest

from smsc_mip.errors import InputError, InputWarning

DEMAND = "client,item,value,demand\n0,a,1,1\n0,b,5,1\n1,a,5,9\n1,b,2,9\n"
COSTS = '[f]\ntype = "facility_location.from_table"\ntable = "t.csv"\ncosts = true\n'
COVER = '[f]\ntype = "coverage.from_table"\ntable = "t.csv"\n'
DISTANCES = "client,item,value\np,a,0\np,b,900\nq,a,300\nq,b,800\n"
MEDIAN = '[f]\ntype = "facility_location.from_points"\npoints = "p.csv"\n'


@pytest.mark.parametrize(
    "weights", ['"demand"', '"Demand"', '{ file = "t.csv", columns = "demand" }', '"w.csv"']
)
def test_the_weights_of_a_long_table(load, weights):
    f = load(f"{COSTS}weights = {weights}", t_csv=DEMAND, w_csv="client,w\n1,9\n0,1\n").f
    assert [f.cost(["a"]), f.cost(["b"])] == [46, 23]


def test_one_client_has_one_weight(load):
    with pytest.raises(InputError, match="client '1' has two values of weights"):
        load(COSTS + 'weights = "demand"', t_csv=DEMAND.replace("2,9", "2,8"))


def test_pairs_and_a_column_of_weights_need_no_value(load):
    f = load(COVER + 'weights = "people"', t_csv="client,item,people\np,a,3\nq,a,4\nq,b,4\n").f
    assert [f(["a"]), f(["b"])] == [7, 4]


@pytest.mark.parametrize("weights", ["{ p = 1, q = 1, r = 1 }", '"w.csv"'])
def test_a_client_that_only_the_weights_name_goes_unserved(load, weights):
    files = {"t_csv": "client,item,value\np,a,1\np,b,5\nq,b,2\n", "w_csv": "c,w\np,1\nq,1\nr,1\n"}
    assert load(f"{COSTS}unserved = 50\nweights = {weights}", **files).f.cost(["b"]) == 57


@pytest.mark.parametrize(
    "points",
    [
        "name,x,y,people\na,0,0,1\nb,3,4,2\n",
        "people,x,y,name\n1,0,0,a\n2,3,4,b\n",
        "name,east,people,north\na,0,1,0\nb,3,2,4\n",
    ],
)
def test_the_weights_of_points_are_no_coordinate(load, points):
    f = load(MEDIAN + 'weights = "people"', p_csv=points).f
    assert [f.cost(["a"]), f.cost(["b"])] == [10, 5]


def test_the_weights_and_penalties_of_a_matrix_are_no_items(load):
    keys = 'cost = "m.csv"\nweights = "n"\nunserved = "fine"'
    content = "r,n,a,b,fine\nu,2,1,7,5\nv,3,4,2,9\n"
    f = load(f'[f]\ntype = "facility_location.from_costs"\n{keys}', m_csv=content).f
    assert {item: f.cost([item]) for item in f.items} == {"a": 14, "b": 16}


def test_a_file_outranks_a_column_of_its_name(load, tmp_path):
    (tmp_path / "demand").write_text("client,w\n0,1\n1,1\n")
    assert load(COSTS + 'weights = "demand"', t_csv=DEMAND).f.cost(["a"]) == 6


@pytest.mark.parametrize(
    ("weights", "message"), [("demnd", "did you mean 'demand'"), ("w.csv", "no such file")]
)
def test_a_name_that_is_neither(load, weights, message):
    with pytest.raises(InputError, match=message):
        load(f'{COSTS}weights = "{weights}"', t_csv=DEMAND)


@pytest.mark.parametrize("radius", ["500", '"0.5 km"'])
def test_a_long_table_of_distances_covers_within_a_radius(load, radius):
    f = load(f"{COVER}radius = {radius}", t_csv=DISTANCES).f
    assert [f(["a"]), f(["b"])] == [2, 0]


def test_distances_without_a_radius_warn(load):
    with pytest.warns(InputWarning, match="radius"):
        assert load(COVER, t_csv=DISTANCES).f(["b"]) == 2


@pytest.mark.parametrize("header", ["LON,Latitude", "stop_lon,stop_lat"])
@pytest.mark.parametrize("metric", ["", 'metric = "haversine"'])
def test_a_radius_in_kilometres(load, header, metric):
    keys = f'[f]\ntype = "coverage.from_points"\npoints = "p.csv"\nradius = "2 km"\n{metric}'
    f = load(keys, p_csv=f"{header},name,floor\n8,60,a,1\n8.03,60,b,70\n8,60.03,c,2\n").f
    assert [f([stop]) for stop in "abc"] == [2, 2, 1]


def test_other_metrics(load):
    content = "r,u,v,w\na,1,0,1\nb,1,1,0\n"
    f = load(MEDIAN + 'metric = "hamming"', p_csv=content).f
    assert f.cost(["a"]) == pytest.approx(2 / 3)
    with pytest.raises(InputError, match="from_costs"):
        load(MEDIAN + 'metric = "precomputed"')
