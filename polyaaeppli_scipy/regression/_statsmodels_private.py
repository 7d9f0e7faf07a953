"""All that we import from statsmodels' private modules."""

from statsmodels.base._parameter_inference import score_test
from statsmodels.base._prediction_inference import PredictionResultsBase, PredictionResultsMonotonic
from statsmodels.discrete._diagnostics_count import test_chisquare_prob
from statsmodels.discrete.discrete_model import CountModel

__all__ = [
    "PredictionResultsBase",
    "PredictionResultsMonotonic",
    "score_test",
    "test_chisquare_prob",
    "with_discrete_effects",
]

with_discrete_effects = CountModel._derivative_exog_helper
"""The method that replaces the marginal effects of dummies and counts by differences."""
