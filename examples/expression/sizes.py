"""The size factors of the samples' libraries."""

import numpy as np
import pandas as pd

from expression.groups import ENOUGH_GENES


def size_factors(counts: pd.DataFrame) -> pd.Series:
    """Each sample's median ratio to the genes' geometric means, over the counts that are not 0.

    The genes are those that all samples have. If they are few, those that most have are added.
    """
    empty = counts.columns[counts.sum() == 0]
    if not empty.empty:
        raise ValueError(f"the sample {empty[0]!r} has no reads")
    samples_with = (counts > 0).sum(axis=1)
    fewest = max(samples_with.nlargest(ENOUGH_GENES).min(), 2)
    logs = np.log(counts.where(counts > 0)[samples_with >= fewest])
    apart = logs.columns[logs.count() == 0]
    if not apart.empty:
        raise ValueError(f"the sample {apart[0]!r} lacks the others' genes, so has no size factor")
    return np.exp(logs.sub(logs.mean(axis=1), axis=0).median())
