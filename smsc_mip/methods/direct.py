"""One model: maximise f subject to g ≥ β·OPT_g, with each OPT_g solved exactly first."""

from smsc_mip.errors import InfeasibleError
from smsc_mip.methods.reporting import Finding, trace_of
from smsc_mip.methods.setting import Setting


def direct(setting: Setting) -> Finding:
    setting.require_exact_oracle("the direct method")
    hunt = None
    with setting.run.until_stopped():
        covers = range(1, 1 + len(setting.betas))
        for index, beta in zip(covers, setting.betas, strict=True):
            if beta:
                setting.best(index, 0.0)
        # A set may yet turn up that beats OPT_g within the oracle's tolerance, and raises a floor.
        while hunt is None or (hunt.values < _floors(setting, covers)).any():
            hunt = setting.hunt_for(0, setting.eps, _floors(setting, covers))
            if setting.pursue(hunt).best is None:
                setting.review()
                raise InfeasibleError("no selection meets all the covers together; lower a beta")
    if hunt is None:
        return Finding(trace=trace_of(hunt))
    guarantee = None if setting.run.stopped else (1 - setting.eps, 1.0)
    return Finding(hunt.best, hunt.bound, guarantee, hunt.closed(), trace_of(hunt))


def _floors(setting: Setting, covers: range) -> list[float]:
    return [0.0, *(setting.floor_range(index)[0] for index in covers)]
