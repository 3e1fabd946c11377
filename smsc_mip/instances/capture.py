"""Maximum capture files (Haase and Müller, 2014): customers choose by a logit model."""

import numpy as np
from scipy.special import logsumexp

from smsc_mip.arrays import Floats
from smsc_mip.errors import InputError
from smsc_mip.instances.lines import finite_numbers, numbered_words
from smsc_mip.output import StrPath


def read_capture(path: StrPath, beta: float, alpha: float) -> tuple[Floats, Floats]:
    """Each customer's load from each site, for the curve "share", and the customers' demands.

    After `customers sites rivals` come the demands, and a row of utilities for each rival and then
    each site. A site's load is exp(β·u), over the rivals' total of exp(α·β·u).
    """
    header, *lines = numbered_words(path)
    customers, sites, rivals = map(int, finite_numbers(header, "customers sites rivals", path))
    try:
        numbers = np.array([word for _, words in lines for word in words], dtype=float)
        table = numbers.reshape(1 + rivals + sites, customers)
    except ValueError:
        raise InputError(
            f"{path} must hold {1 + rivals + sites} rows of {customers} numbers"
        ) from None
    competition = logsumexp(alpha * beta * table[1 : 1 + rivals], axis=0)
    return np.exp(beta * table[1 + rivals :] - competition).T, table[0]
