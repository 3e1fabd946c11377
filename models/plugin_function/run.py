"""Step (a): any function of a set of labels is an objective."""

import math

import smsc_mip as sm

SKILLS = {
    "analyst": {"statistics", "sql", "writing"},
    "designer": {"drawing", "writing", "research"},
    "engineer": {"python", "sql", "cloud", "testing"},
    "operator": {"cloud", "security"},
    "researcher": {"statistics", "python", "research"},
    "reviewer": {"testing", "security", "writing"},
    "writer": {"writing", "drawing"},
}


def strength(team: frozenset[str]) -> float:
    """Each skill counts, and each further holder of it counts for less."""
    skills = [skill for role in team for skill in SKILLS[role]]
    return sum(math.sqrt(skills.count(skill)) for skill in sorted(set(skills)))


f = sm.SetFunction(strength, items=SKILLS)

if __name__ == "__main__":
    print(sm.check(f))
    print(sm.maximize(f, k=3))
