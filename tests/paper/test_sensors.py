import gzip
import json
import math
from collections import Counter
from itertools import permutations

import pandas as pd
import pytest

from smsc_mip.errors import InputError
from smsc_mip.instances.sensors import load_sensors, read_sites, sampled_log

LOG = """\
2004-03-20 09:00:00.1 0 1 122.15 -3.9 11.0 2.03
2004-02-28 01:00:00.1 0 1 10.0 40.0 45.0 2.69
2004-02-28 01:02:00.1 4 1 14.0 40.0  2.69
2004-02-28 01:01:00.1 2 1    2.69

2004-02-28 01:00:30.1 1 2 20.0 38.0 45.0 2.69
2004-02-28 01:01:30.1 3 2 26.0
2004-02-28 01:01:00.1 2 3    2.67
2004-02-28 01:01:00.1 2 65407 99.0 38.0 45.0 2.69
2004-02-28 01:01:00.1 2
"""


def test_the_log_is_interpolated_around_gaps_strangers_and_repeated_epochs(tmp_path):
    (tmp_path / "data.txt").write_text(LOG)
    table = sampled_log(tmp_path / "data.txt", ["1", "2", "3"], every=2)
    assert table.to_dict() == {"1": {0: 10, 2: 12, 4: 14}, "2": {0: 20, 2: 23, 4: 26}}


@pytest.mark.parametrize("width", [1, 0.5])
def test_f_is_the_entropy_of_every_512th_epoch(lab, width):
    bins = {}
    for line in (lab / "data.txt").read_text().splitlines():
        epoch, mote, temperature = line.split()[2:5]
        if int(epoch) % 512 == 0 and mote in "258":
            bins.setdefault(epoch, []).append(math.floor(float(temperature) / width))
    shares = [count / len(bins) for count in Counter(map(tuple, bins.values())).values()]
    entropy = -sum(share * math.log2(share) for share in shares)
    assert load_sensors(lab, width).f(["2", "5", "8"]) == pytest.approx(entropy)


def test_g_is_the_best_matching_to_the_target(lab):
    sensors = load_sensors(lab)
    lines = map(str.split, (lab / "mote_locs.txt").read_text().splitlines())
    place = {mote: (float(x), float(y)) for mote, x, y in lines}
    chosen = ["1", "7", "8"]
    best = max(
        sum(
            math.exp(-((math.dist(place[a], place[b]) / 16) ** 2))
            for a, b in zip(chosen, partners, strict=True)
        )
        for partners in permutations(sensors.target, 3)
    )
    assert sensors.g(chosen) == pytest.approx(best)
    assert sensors.g(sensors.target) == sensors.k == 6


def test_the_gzipped_log_and_a_prepared_table_give_the_same_instance(lab):
    def seen():
        sensors = load_sensors(lab)
        return sensors.f.items, sensors.target, sensors.f(["3", "8"]), sensors.g(["3", "8"])

    expected, log = seen(), lab / "data.txt"
    table = sampled_log(log, read_sites(lab / "mote_locs.txt").index)
    (lab / "data.txt.gz").write_bytes(gzip.compress(log.read_bytes()))
    log.unlink()
    assert seen() == expected
    (lab / "data.txt.gz").unlink()
    table.to_csv(lab / "temperature.csv", index_label="bin")
    assert seen() == expected


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("data.txt", "2004-02-28 01:00:00 0 1 warm 1 1 1\n", "line 1 has 'warm' as temperature"),
        ("data.txt", "2004-02-28 01:00:00 0 1 20.0 1 1 1\n", "1 motes with readings, too few"),
        ("data.txt", "2004-02-28,01:00:00,0,1,20.0,1,1,1\n", "data.txt"),
        ("data.txt", "", "data.txt"),
        ("data.txt", "2004-02-28 01:00:00 0 1 20 1 1 1\n" + "x y 1e15 1 20\n", "epochs from 0 to"),
        ("mote_locs.txt", "1 2.5 3\n2 4\n", "mote_locs.txt: line 2 has no y"),
        ("mote_locs.txt", "1 2.5 3\n1 4 5\n", "line 2 repeats a mote"),
        ("mote_locs.txt", "1 2.5 3 9\n2 4 5 9\n", "mote_locs.txt"),
        ("temperature.csv", "bin,1,2,99\na,20,21,22\nb,21,22,20\n", "no place for the motes '99'"),
    ],
)
def test_a_faulty_file_is_named(lab, name, text, message):
    (lab / name).write_text(text)
    with pytest.raises(InputError, match=message):
        load_sensors(lab)


def test_the_bin_width_must_be_positive(lab):
    with pytest.raises(InputError, match="bin_width"):
        load_sensors(lab, 0)


def test_the_real_table_gives_the_reference_targets(data_dir):
    for reference in json.loads((data_dir / "intel-lab/reference.json").read_text()):
        sensors = load_sensors(data_dir / "intel-lab", reference["bin_width"])
        assert list(sensors.target) == reference["target"]
        assert sensors.f(sensors.target) == pytest.approx(reference["best_f_by_beta"]["1.00"])


def test_every_reading_in_a_slice_of_the_real_log_is_kept(data_dir):
    path = data_dir / "intel-lab/raw_slice.txt"
    table = sampled_log(path, read_sites(path.with_name("mote_locs.txt")).index, every=1)
    fields = [line.split(" ") for line in path.read_text().splitlines()]
    readings = pd.DataFrame([row[2:5] for row in fields if row[4]]).drop_duplicates([0, 1])
    assert len(readings) > 400
    for epoch, mote, temperature in readings.itertuples(index=False):
        assert table.loc[int(epoch), mote] == pytest.approx(float(temperature))
