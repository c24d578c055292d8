"""The tunable values of each pair: the paper's, and those tuned on this simulator."""

from geofire.errors import GeofireError
from geofire.settings.model import Settings, Theta

BEST_PAIR = "ie-dla+cfa-dla"

# The paper's table. It gives PFA-CFA no theta_IE, so that one is IE-DLA's.
PAPER = {
    "explore+dla-1": Theta(0.1, 2.25),
    "pfa-cfa+dla-1": Theta(0.1, 2.25, 0.25),
    "ie-dla+dla-1": Theta(0.1, 2.25, 0.25),
    "ts-dla+dla-1": Theta(0.1, 2.25),
    "explore+cfa-dla": Theta(0.1, 2.25, theta_heli=0.0),
    "pfa-cfa+cfa-dla": Theta(0.2, 2.25, 0.75, 7.0),
    "ie-dla+cfa-dla": Theta(0.1, 2.5, 0.75, 5.0),
    "ts-dla+cfa-dla": Theta(0.1, 2.25, theta_heli=8.0),
}

# From benchmarks/tune_defaults.py, on land other than the benchmark areas.
TUNED = {
    "explore+dla-1": Theta(0.854, 2.358),
    "pfa-cfa+dla-1": Theta(1.646, 2.833, 9.053),
    "ie-dla+dla-1": Theta(1.734, 2.902, 1.727),
    "ts-dla+dla-1": Theta(0.854, 2.358),
    "explore+cfa-dla": Theta(1.085, 2.271, theta_heli=2.686),
    "pfa-cfa+cfa-dla": Theta(1.023, 2.417, 0.144, 0.051),
    "ie-dla+cfa-dla": Theta(1.183, 2.338, 1.236, 0.055),
    "ts-dla+cfa-dla": Theta(1.302, 2.345, theta_heli=0.243),
}
FIELD_TUNED = {BEST_PAIR: Theta(1.246, 2.764, 0.421, 5.575)}


def theta_for(name: str, settings: Settings) -> Theta:
    """A policy that is not one of the pairs starts from the values of the best pair."""
    if settings.tuning == "paper":
        table = PAPER
    else:
        table = TUNED | FIELD_TUNED if settings.preset == "field" else TUNED
    theta = table.get(name, table[BEST_PAIR])
    for changes in (settings.theta, settings.pairs.get(name)):
        if changes:
            theta = theta._replace(**changes.model_dump(exclude_none=True))
    if theta.theta0 >= theta.theta1:
        raise GeofireError(
            f"For {name}, "
            f"theta0 ({theta.theta0:g}) must be below theta1 ({theta.theta1:g}). Set both."
        )
    if isinstance(theta.theta_ie, list) and len(theta.theta_ie) != settings.lookahead.horizon:
        raise GeofireError(
            f"theta_ie has {len(theta.theta_ie)} values and lookahead.horizon is "
            f"{settings.lookahead.horizon}. Give one value, or one for each move ahead."
        )
    return theta
