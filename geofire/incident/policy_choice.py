"""The policies that a command is asked to fly."""

from collections.abc import Sequence

from geofire.errors import GeofireError
from geofire.paper.policies.pairs import PAIRS, Pair
from geofire.paper.policies.tunings import BEST_PAIR
from geofire.settings.model import Settings
from geofire.simulation.policy_registry import Policy, policy_for

_USUALLY_COMPARED = {
    "paper": ("none", *PAIRS, "perfect-sight"),
    "field": (
        "none",
        "helicopter-only",
        BEST_PAIR,
        "anchor-and-flank",
        "ensemble",
        "perfect-sight",
    ),
}


def policy_to_fly(given: str | Pair | None, settings: Settings) -> tuple[Policy, Settings]:
    """The given policy or else that of the settings, and the settings with its name."""
    policy = policy_for(settings.policy if given is None else given, settings)
    return policy, settings.model_copy(update={"policy": policy.name})


def policies_to_compare(
    given: str | Pair | Sequence[str | Pair] | None, settings: Settings
) -> list[Policy]:
    several = [given] if isinstance(given, str | Pair) or callable(given) else given
    policies = [
        policy_for(each, settings) for each in several or _USUALLY_COMPARED[settings.preset]
    ]
    names = [policy.name for policy in policies]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise GeofireError(f"The policy {repeated[0]} is given twice. Name each one once.")
    return policies


def policy_to_tune(given: str | Pair | None, settings: Settings) -> Policy:
    usual = settings.policy if settings.policy in PAIRS else BEST_PAIR
    policy = policy_for(given or usual, settings)
    if policy.pair is None:
        raise GeofireError(
            f"{policy.name} has nothing to tune. Give --policy a pair, like {BEST_PAIR}."
        )
    return policy
