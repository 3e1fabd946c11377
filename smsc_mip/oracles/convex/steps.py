"""Small problems over the fractional sets: 0 ≤ x ≤ 1, with Σx from `least` to `most`."""

from typing import NamedTuple

import numpy as np

from smsc_mip.arrays import Floats

_NEWTON_STEPS = 3  # on the multipliers; the next call goes on from where they end
_DAMPING = 0.03  # the weight in those steps of the items at 0 or 1, which may come loose
_LARGEST_MULTIPLIER = 1e9  # rows are scaled to about 1, and those that cannot be met would overflow


class Sizes(NamedTuple):
    least: int
    most: int

    def best(self, slopes: Floats) -> float:
        """The largest sum of slopes of any set."""
        return float(np.sort(slopes)[len(slopes) - self._count(slopes) :].sum())

    def losses(self, slopes: Floats) -> tuple[Floats, Floats]:
        """How far under `best` the sets that hold each item stay, and those that lack it."""
        count, falling = self._count(slopes), np.sort(slopes)[::-1]
        last, following = np.concatenate([[np.inf], falling, [-np.inf]])[count : count + 2]
        displaced = min(last, 0.0) if count < self.most else last
        successor = max(following, 0.0) if count > self.least else following
        return np.maximum(0.0, displaced - slopes), np.maximum(0.0, slopes - successor)

    def nearest(self, point: Floats, lengths: Floats) -> Floats:
        """The x that minimises Σ (x − point)² / lengths."""
        x = point.clip(0.0, 1.0)
        if self.least <= (total := x.sum()) <= self.most:
            return x
        # As the point moves against `lengths`, Σx falls linearly between these shifts.
        shifts = np.concatenate([(point - 1) / lengths, point / lengths])
        order = shifts.argsort()
        shifts, rates = shifts[order], np.concatenate([lengths, -lengths])[order].cumsum()
        fallen = np.zeros(len(shifts))
        np.cumsum(rates[:-1] * (shifts[1:] - shifts[:-1]), out=fallen[1:])
        wanted = self.least if total < self.least else self.most
        return np.asarray(point - lengths * np.interp(len(x) - wanted, fallen, shifts)).clip(0, 1)

    def nearest_within(
        self, point: Floats, lengths: Floats, offsets: Floats, rows: Floats, multipliers: Floats
    ) -> tuple[Floats, Floats]:
        """Roughly the nearest x that has offsets + rows @ x ≥ 0, and the rows' multipliers."""
        x = self.nearest(point + lengths * (multipliers @ rows), lengths)
        for _ in range(_NEWTON_STEPS if len(rows) else 0):
            spare = offsets + rows @ x
            if not (active := (multipliers > 0) | (spare < 0)).any():
                break
            loose, own = lengths * np.where((x > 0) & (x < 1), 1.0, _DAMPING), rows[active]
            if not self.least + 1e-6 < x.sum() < self.most - 1e-6:
                own = own - (own @ loose / loose.sum())[:, None]
            hessian = (own * loose) @ own.T
            hessian += np.diag(_DAMPING * np.diag(hessian) + 1e-6 * lengths.min())
            multipliers = multipliers.copy()
            multipliers[active] -= np.linalg.solve(hessian, spare[active])
            multipliers = multipliers.clip(0.0, _LARGEST_MULTIPLIER)
            x = self.nearest(point + lengths * (multipliers @ rows), lengths)
        return x, multipliers

    def _count(self, slopes: Floats) -> int:
        return min(max(int(np.count_nonzero(slopes > 0)), self.least), self.most)
