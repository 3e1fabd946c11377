"""The paper's sensor problem: place informative sensors, yet stay near the present ones."""

import logging
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from smsc_mip.arguments import positive, some, whole
from smsc_mip.errors import InputError
from smsc_mip.files import read_table
from smsc_mip.files.text import reading
from smsc_mip.instances.instance import (
    Instance,
    first_present,
    least_greedy,
    read_columns,
    require_filled,
)
from smsc_mip.objectives import Entropy, Matching
from smsc_mip.output import StrPath

__all__ = ["load_sensors"]

logger = logging.getLogger(__name__)

K = 6
SIGMA = 16.0  # metres
LAST_EPOCH = 10_000_000  # ten years, at an epoch every 31 seconds
LOG_FIELDS = ["date", "time", "epoch", "mote", "temperature", "humidity", "light", "voltage"]


def load_sensors(folder: StrPath, bin_width: float = 1.0) -> Instance:
    """Build the paper's problem of placing 6 temperature sensors, from data in a folder.

    f is the joint entropy of the chosen sensors' binned temperatures. g matches the chosen sensors
    to those of a target set, and is larger the nearer they are. That set is built by adding, 6
    times, the sensor that adds least to f. The data does not come with the package, but `smsc paper
    sensors` offers to download it.

    Args:
        folder: A folder with `mote_locs.txt`, in which each line gives a sensor's id, x and y. It
            also holds `temperature.csv`, with a column for each sensor, or else the Intel Lab's
            `data.txt` or `data.txt.gz`.
        bin_width: The width of the temperature bins, in °C.

    Returns:
        The problem, with its `f`, `g`, `k`, `target` and `sites`. The items are ids, as text.

    Raises:
        InputError: A file is missing or cannot be used, a sensor has no place, or there are under 6
            sensors.

    Examples:
        The readings here are made up.

        >>> from tempfile import TemporaryDirectory
        >>> import pandas as pd
        >>> from smsc_mip.instances.sensors import load_sensors
        >>> places = pd.DataFrame({"x": [0, 5, 9, 0, 5, 9], "y": [0, 0, 0, 5, 5, 5]}, range(1, 7))
        >>> readings = pd.DataFrame([[18.5] * 6, [22.5] * 6], ["dawn", "noon"], places.index)
        >>> with TemporaryDirectory() as folder:
        ...     places.to_csv(f"{folder}/mote_locs.txt", sep=" ", header=False)
        ...     readings.to_csv(f"{folder}/temperature.csv")
        ...     sensors = load_sensors(folder)
        >>> sensors.f.items
        ('1', '2', '3', '4', '5', '6')
    """
    bin_width = positive(bin_width, "bin_width")
    path = first_present(folder, "temperature.csv", "data.txt", "data.txt.gz")
    sites = read_sites(first_present(folder, "mote_locs.txt"))
    samples = read_table(path) if path.suffix == ".csv" else sampled_log(path, sites.index)
    with reading(path):
        f = Entropy(samples, bin_width)
        if strangers := [mote for mote in f.items if mote not in sites.index]:
            raise InputError(f"mote_locs.txt gives no place for the motes {some(strangers)}")
        if len(f.items) < K:
            raise InputError(f"there are {len(f.items)} motes with readings, too few to choose {K}")
    sites, target = sites.loc[list(f.items)], least_greedy(f, K)
    offsets = sites.loc[list(target)].to_numpy()[:, None] - sites.to_numpy()
    g = Matching(np.exp(-(offsets**2).sum(axis=2) / SIGMA**2), items=f.items)
    return Instance(f, g, K, target=target, sites=sites)


def read_sites(path: Path) -> pd.DataFrame:
    """Each mote's x and y, from lines `id x y`."""
    with reading(path):
        fields = ["mote", "x", "y"]
        sites = read_columns(path, fields, sep=r"\s+", names=fields)
        require_filled(sites)
        if (repeated := sites.duplicated("mote")).any():
            raise InputError(f"line {repeated.idxmax()} repeats a mote")
    return sites.set_index(sites.pop("mote").map("{:g}".format))


def sampled_log(path: Path, motes: Collection[str], every: int = 512) -> pd.DataFrame:
    """The motes' temperatures at every 512th epoch of the lab's log, gaps filled linearly.

    Lines without a temperature or from other motes are passed over, and so is a mote that never
    reports one. Where a mote's epoch counter repeats itself, the earliest day's reading stands.
    """
    with reading(path):
        numeric = ["epoch", "mote", "temperature"]
        layout = {"names": LOG_FIELDS, "usecols": ["date", *numeric], "dtype": {"date": "category"}}
        log = read_columns(path, numeric, 1, sep=" ", **layout).dropna()  # two spaces: empty field
        log = log[log["mote"].isin([float(mote) for mote in motes])]
        if log.empty:
            raise InputError(f"no line reads `{' '.join(LOG_FIELDS)}` for a known mote")
        first, last = log["epoch"].min(), log["epoch"].max()
        if not 0 <= first <= last <= LAST_EPOCH:
            raise InputError(f"it has epochs from {first:g} to {last:g}, outside 0 to {LAST_EPOCH}")
    log = log.sort_values("date", kind="stable").drop_duplicates(["mote", "epoch"])
    epochs = np.arange(first, last + 1, whole(every, "every", 1))
    columns = {
        f"{mote:g}": np.interp(epochs, own["epoch"], own["temperature"])
        for mote, own in log.sort_values("epoch").groupby("mote")
    }
    if silent := [mote for mote in motes if mote not in columns]:
        logger.info("%s has no temperature for the motes %s", path, some(silent))
    return pd.DataFrame(columns, index=epochs.astype(int))
