"""Graphs as SNAP publishes them: a line `source target` for each edge, and comments after #."""

from smsc_mip.errors import InputError
from smsc_mip.instances.lines import numbered_words
from smsc_mip.output import StrPath


def read_edges(path: StrPath) -> list[tuple[int, int]]:
    """The edges. Some copies start with the line `nodes edges`, which is passed over."""
    edges = []
    for place, words in numbered_words(path):
        if not words[0].startswith("#"):
            if len(words) != 2 or not all(map(str.isdecimal, words)):
                raise InputError(f"{path}, line {place}: expected the numbers of two nodes")
            edges.append((int(words[0]), int(words[1])))
    nodes = {node for edge in edges[1:] for node in edge}
    counted = edges and edges[0][1] == len(edges) - 1 and edges[0][0] == len(nodes)
    return edges[1:] if counted else edges
