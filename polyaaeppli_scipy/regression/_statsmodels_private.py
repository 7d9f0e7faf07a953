"""All that we import from statsmodels' private modules."""

from statsmodels.base._parameter_inference import score_test
from statsmodels.base._prediction_inference import PredictionResultsBase, PredictionResultsMonotonic
from statsmodels.discrete import discrete_margins
from statsmodels.discrete._diagnostics_count import test_chisquare_prob

__all__ = [
    "PredictionResultsBase",
    "PredictionResultsMonotonic",
    "score_test",
    "test_chisquare_prob",
]

check_margeff_args = discrete_margins._check_margeff_args
check_discrete_args = discrete_margins._check_discrete_args
dummy_columns, count_columns = discrete_margins._isdummy, discrete_margins._iscount
