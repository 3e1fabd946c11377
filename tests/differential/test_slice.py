"""The conformance suite: every oracle, method and objective against enumeration."""

import pytest

from tests.differential.trial import METHODS, ORACLES, QUESTIONS, trial
from tests.truth import KINDS


@pytest.mark.parametrize("oracle", ORACLES)
@pytest.mark.parametrize("kind", KINDS)
def test_every_objective_through_every_oracle(kind, oracle):
    trial([KINDS.index(kind), ORACLES.index(oracle)], oracle, "maximize", kind, sides=False)


@pytest.mark.parametrize("oracle", [name for name in ORACLES if name != "greedy"])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_on_every_oracle(method, oracle):
    for seed in range(3):
        trial([seed, METHODS.index(method), ORACLES.index(oracle)], oracle, method)


@pytest.mark.parametrize("oracle", ORACLES)
@pytest.mark.parametrize("question", QUESTIONS)
def test_every_question_on_every_oracle(question, oracle):
    for seed in range(2):
        trial([seed, [*QUESTIONS].index(question), ORACLES.index(oracle)], oracle, question)


@pytest.mark.parametrize(
    "oracle", ["search", "compiled", "threaded", "highs", "greedy", "scheduled"]
)
@pytest.mark.parametrize("first", [0, 30])
def test_random_problems(oracle, first):
    for seed in range(first, first + 30):
        trial(seed, oracle)
