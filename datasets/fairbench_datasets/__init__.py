"""fairbench's own data sets. Each has a card in `cards/`."""

from fairbench import Dataset, hookimpl
from fairbench_datasets.actg175 import ACTG175
from fairbench_datasets.entrepreneurship import Entrepreneurship
from fairbench_datasets.entrepreneurship_synthetic import EntrepreneurshipSynthetic
from fairbench_datasets.insurance import Insurance
from fairbench_datasets.insurance_synthetic import InsuranceSynthetic
from fairbench_datasets.jobcorps import JobCorps
from fairbench_datasets.nonconvex import Nonconvex
from fairbench_datasets.nsw import NSW
from fairbench_datasets.simulation import Simulation
from fairbench_datasets.star import STAR
from fairbench_datasets.toy import Toy


@hookimpl
def fairbench_datasets() -> list[type[Dataset]]:
    real: list[type[Dataset]] = [Insurance, JobCorps, ACTG175, STAR, NSW, Entrepreneurship]
    return [*real, Simulation, Toy, Nonconvex, InsuranceSynthetic, EntrepreneurshipSynthetic]
