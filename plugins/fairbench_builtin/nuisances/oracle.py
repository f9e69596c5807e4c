from fairbench import Data, Nuisance, Outcomes, Truth, UsageError


class Oracle(Nuisance):
    """The true outcome models, where the data set knows them."""

    name = "oracle"

    def check(self, data: Data) -> None:
        _truth(data)

    def fit(self, data: Data, seed: int) -> Outcomes:
        return _truth(data).outcomes


def _truth(data: Data) -> Truth:
    if data.truth is None:
        raise UsageError(
            "the truth of these data is unknown. Use a synthetic data set, or give this one "
            "simulated outcomes (outcomes=simulated)."
        )
    return data.truth
