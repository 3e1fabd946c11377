"""The kernel of `Partition`, which follows only the groups that can still be split."""

from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats, Indices
from smsc_mip.structures import (
    Partition,
)


class Data(NamedTuple):
    codes: Indices  # [item, observation]
    bits: Floats  # by the size of a group
    groups: Indices  # [depth, ...]
    values: Floats  # [depth]
    tally: Indices  # scratch, all zero between calls


READ_ONLY = ("codes", "bits")


def build(f: Partition, chosen: Indices, depth: int) -> Data:
    numbers = f.state(chosen)
    members = np.split(np.argsort(numbers), np.bincount(numbers).cumsum()[:-1])
    listed = [entry for rows in members if len(rows) > 1 for entry in (len(rows), *rows)]
    groups = np.zeros((depth + 1, 2 * f.observations + 1), dtype=np.intp)
    groups[0, : len(listed)] = listed
    values, tally = np.full(depth + 1, f.evaluate(numbers)), np.zeros(f.observations, dtype=np.intp)
    return Data(f.codes, f.bits, groups, values, tally)


def gain_work(f: Partition) -> float:
    return 3.0 * f.observations


def push(data: Data, depth: int, item: int) -> float:
    codes, old = data.codes[item], data.groups[depth - 1]
    _split(codes, old, data.groups[depth], data.tally)
    data.values[depth] = data.values[depth - 1] + _split_gain(codes, data.bits, old, data.tally)
    return float(data.values[depth])


def gains(data: Data, depth: int, items: Indices, out: Floats) -> None:
    for item in items:
        out[item] = _split_gain(data.codes[item], data.bits, data.groups[depth], data.tally)


def _split_gain(codes: Indices, bits: Floats, groups: Indices, tally: Indices) -> float:
    """`groups` lists each group of two or more rows as its size and its rows, then a 0."""
    total, at = 0.0, 0
    while groups[at]:
        size = groups[at]
        if size == 2:
            total += (codes[groups[at + 1]] != codes[groups[at + 2]]) * (2 * bits[1] - bits[2])
        else:
            total -= bits[size]
            for row in groups[at + 1 : at + 1 + size]:
                tally[codes[row]] += 1
            for row in groups[at + 1 : at + 1 + size]:
                total += bits[tally[codes[row]]]
                tally[codes[row]] = 0
        at += size + 1
    return max(total, 0.0)


def _split(codes: Indices, old: Indices, new: Indices, tally: Indices) -> None:
    at = end = 0
    while old[at]:
        members = old[at + 1 : at + 1 + old[at]]
        for row in members:
            tally[codes[row]] += 1
        for row in members:  # a tally turns into minus the next free place of its new group
            code = codes[row]
            if tally[code] > 1:
                new[end] = tally[code]
                tally[code], end = -(end + 1), end + 1 + tally[code]
            if tally[code] < 0:
                new[-tally[code]] = row
                tally[code] -= 1
        for row in members:
            tally[codes[row]] = 0
        at += len(members) + 1
    new[end] = 0
