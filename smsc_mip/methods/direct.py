"""One model: maximise f subject to g ≥ β·OPT_g, with each OPT_g solved exactly first."""

from smsc_mip.errors import InfeasibleError
from smsc_mip.methods.reporting import Finding, trace_of
from smsc_mip.methods.setting import Setting


def direct(setting: Setting) -> Finding:
    setting.require_exact_oracle("the direct method")
    hunt = None
    with setting.run.until_stopped():
        floors = [0.0]
        for index, beta in enumerate(setting.betas, start=1):
            floors.append(beta and setting.floor(index, beta, setting.best(index, 0.0).value))
        hunt = setting.hunt_for(0, setting.eps, floors)
        if setting.pursue(hunt).best is None:
            setting.review()
            raise InfeasibleError("no selection meets all the covers together; lower a beta")
    if hunt is None:
        return Finding(trace=trace_of(hunt))
    guarantee = None if setting.run.stopped else (1 - setting.eps, 1.0)
    return Finding(hunt.best, hunt.bound, guarantee, hunt.closed(), trace_of(hunt))
