"""How the methods share a time limit among their subproblems.

Each figure is a share of the time that is left. None is under a half, so a call that needs no more
than half of its limit is never cut, and gives the answer that it would give without a limit.
"""

#: For OPT_g. Its second try comes only if the work on f ends early, and need leave little for f.
COVER_TRIES = (0.5, 0.9)
#: For each oracle call of the bisection, which has nothing to show for an undecided one.
BISECTION_CALL = 0.5
#: For a frontier's proven points, which start at one end. The rest finds sets along the remainder.
PROVEN_POINTS = 0.8
