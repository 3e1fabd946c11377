import warnings

import pytest

import smsc_mip as sm


@pytest.fixture(autouse=True)
def ordinary_input_does_not_warn():
    with warnings.catch_warnings():
        warnings.simplefilter("error", sm.InputWarning)
        yield
