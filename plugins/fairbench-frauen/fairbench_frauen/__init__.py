"""Methods from outside the double fairness paper."""

from fairbench import Method, hookimpl
from fairbench_frauen.dr_policy_tree import DRPolicyTree
from fairbench_frauen.envy_free import EnvyFree
from fairbench_frauen.max_min import MaxMin


@hookimpl
def fairbench_methods() -> list[type[Method]]:
    return [EnvyFree, MaxMin, DRPolicyTree]
