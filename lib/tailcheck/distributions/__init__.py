"""Loss distributions, each with its VaR and ES."""

from tailcheck.distributions.base import Distribution
from tailcheck.distributions.empirical import Empirical, ParetoTail
from tailcheck.distributions.parametric import Normal, SkewedT, StudentT
from tailcheck.distributions.pearson import Pearson

__all__ = ["Distribution", "Empirical", "Normal", "ParetoTail", "Pearson", "SkewedT", "StudentT"]
