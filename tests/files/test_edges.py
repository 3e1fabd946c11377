"""Edge lists as they are published."""

import pytest

from smsc_mip.errors import InputError, InputWarning

SNAP = "# Directed graph: Votes.txt\n# Nodes: 4 Edges: 3\n# FromNodeId\tToNodeId\n"
PUBLISHED = {
    "snap": SNAP + "30\t7\n7\t9\n5\t9\n",
    "spaces": "30 7\n7 9\n5 9\n",
    "uneven white space": " 30  7\n7\t9 \n5   9\n",
    "comments anywhere": "#votes\n30 7\n#7 5\n7 9\n  # more, later\n5 9\n#\n",
    "konect": "% asym unweighted\n% 3 4 4\n30 7\n7 9\n5 9\n",
    "csv": "# from, to\nsource,target\n30,7\n# later, again\n7,9\n5,9\n",
    "header in a comment": "# target source\n7 30\n9 7\n9 5\n",
    "other names": "To,From\n7,30\n9,7\n9,5\n",
    "remarks": "source,target,note\n30,7,\n7,9,new\n5,9,\n",
}


def influence(edges='"e.txt"'):
    return f'[f]\ntype = "influence"\nprobability = 1\nsamples = 1\nedges = {edges}'


def assert_the_graph(f):
    assert {node: f([node]) for node in f.items} == {"30": 3, "7": 2, "9": 1, "5": 2}


@pytest.mark.parametrize("name", PUBLISHED)
def test_each_form_is_the_same_graph(load, name):
    assert_the_graph(load(influence(), e_txt=PUBLISHED[name]).f)


@pytest.mark.parametrize(
    "keys",
    [
        "header = false",
        "header = false, skip = 3",
        'columns = ["FromNodeId", "ToNodeId"]',
        'skip = 2, columns = ["# FromNodeId", "ToNodeId"]',
    ],
)
def test_options_agree_with_the_comments(load, keys):
    edges = f'{{ file = "e.txt", {keys} }}'
    assert_the_graph(load(influence(edges), e_txt=PUBLISHED["snap"]).f)


def test_a_third_column_is_the_probability(load):
    keys = influence().replace("probability = 1\n", "")
    f = load(keys, e_txt="# who tells whom\nann bob 1\ncat dan 0\n").f
    assert [f(["ann"]), f(["cat"])] == [2, 1]


def test_a_hashtag_is_a_node(load):
    with pytest.warns(InputWarning, match="'#python,bob' is read as an edge"):
        f = load(influence(), e_txt="source,target\nann,#python\n#python,bob\n# end\n").f
    assert f(["ann"]) == 3


def test_a_first_line_of_counts_is_not_an_edge(load):
    with pytest.raises(InputError, match=r"count the nodes and the edges.*skip = \[1\]"):
        load(influence(), e_txt="4 3\n" + PUBLISHED["spaces"])
    assert_the_graph(load(influence('{ file = "e.txt", skip = [1] }')).f)


def test_words_that_may_be_a_header_are_not_guessed(load):
    with pytest.raises(InputError, match=r"columns = \['who', 'whom'\], or set header = false"):
        load(influence(), e_txt="who whom\nann bob\n")


def test_the_real_vote_network(load, data_dir):
    text = SNAP + (data_dir / "graphs" / "Wiki-Vote.txt").read_text()
    f = load(influence().replace("= 1\n", "= 0\n", 1), e_txt=text).f
    assert len(f.items) == 7115
