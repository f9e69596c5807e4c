"""fairbench's own methods, policy classes, nuisance learners, metrics and scalarizations."""

from fairbench import Method, Metric, Nuisance, PolicyClass, Scalarization, hookimpl
from fairbench_builtin.methods.advb import ADVB
from fairbench_builtin.methods.constrained import Constrained
from fairbench_builtin.methods.dfl import DFL
from fairbench_builtin.methods.treat_all import TreatAll
from fairbench_builtin.methods.treat_none import TreatNone
from fairbench_builtin.methods.unaware import Unaware
from fairbench_builtin.methods.unconstrained import Unconstrained
from fairbench_builtin.methods.vb import VB1, VB2
from fairbench_builtin.metrics.counterfactual import Counterfactual
from fairbench_builtin.metrics.demographic_parity import DemographicParity
from fairbench_builtin.metrics.equal_opportunity import EqualOpportunity
from fairbench_builtin.nuisances.boosting import Boosting
from fairbench_builtin.nuisances.forest import Forest
from fairbench_builtin.nuisances.linear import LeastSquares
from fairbench_builtin.nuisances.logistic import LogisticOutcome
from fairbench_builtin.nuisances.oracle import Oracle
from fairbench_builtin.nuisances.ridge import Ridge
from fairbench_builtin.nuisances.sieve import Sieve
from fairbench_builtin.policies.linear import Linear
from fairbench_builtin.policies.logistic import Logistic
from fairbench_builtin.policies.tree import Tree
from fairbench_builtin.scalarizations.augmented_tchebycheff import AugmentedTchebycheff
from fairbench_builtin.scalarizations.linear import WeightedSum
from fairbench_builtin.scalarizations.tchebycheff import Tchebycheff


@hookimpl
def fairbench_methods() -> list[type[Method]]:
    return [DFL, ADVB, VB1, VB2, Unconstrained, Constrained, Unaware, TreatAll, TreatNone]


@hookimpl
def fairbench_policies() -> list[type[PolicyClass]]:
    return [Linear, Logistic, Tree]


@hookimpl
def fairbench_nuisances() -> list[type[Nuisance]]:
    return [LeastSquares, LogisticOutcome, Ridge, Sieve, Forest, Boosting, Oracle]


@hookimpl
def fairbench_metrics() -> list[type[Metric]]:
    return [EqualOpportunity, Counterfactual, DemographicParity]


@hookimpl
def fairbench_scalarizations() -> list[type[Scalarization]]:
    return [Tchebycheff, WeightedSum, AugmentedTchebycheff]
