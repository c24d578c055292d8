"""Fits how far a size-up is believed to Alberta's fires, and scores it on years not fitted.

    fit_size_up.py [fit] [causes] [plans] [FILE.png]

It prints the figures of docs/validation.md on the verdict, and draws its reliability diagram.
"""

import sys
import warnings
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import brier_score_loss, roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import alberta
from geofire.incident.settings_file import load_settings
from geofire.settings.model import SizeUpSettings
from geofire.simulation.outlook import PlanVariant
from geofire.simulation.policy_registry import policy_for
from geofire.study.intervals import chance_interval, share_held_at_ten_acres
from geofire.workers import start_workers
from harness import DATA, DISPATCH
from hindcast import all_trials, set_up

FOLDS = 4
TRIED = {  # The more cautious come first.
    "faster_lasts": (0.5, 0.4, 0.3, 0.2, 0.1, 0.0),
    "size_sigma": (0.5, 0.7, 0.9, 1.1),
    "slower_lasts": (0.6, 0.8, 1.0),
    "lasting_sigma": (0.85, 0.7, 0.55, 0.4),
}
CLASSES = {"Under 1": 0, "1 to 2": 1, "2 to 5": 2, "5 to 10": 5, "10 or more": 10}  # m/min
BINS = (0, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 1.01)
LIKELY = 0.8
FIRES_PLANNED, RUNS_A_PLAN = 100, 12
SHIPPED = load_settings(None)
FIRES = pd.read_csv(DATA / "outcomes" / "alberta_hindcast.csv").query("core == 1")
REAL = FIRES.ten_acres.to_numpy()
FOLD = np.unique(FIRES.year, return_inverse=True)[1] % FOLDS
CLASS = np.digitize(FIRES.spread_m_per_min, [*CLASSES.values()]) - 1


@cache
def trials():
    return all_trials(FIRES)


def chances(values, of=None):
    settings = SHIPPED.model_copy(update={"size_up": SizeUpSettings(**dict(values))})
    return np.array([each.chance(settings) for each in of or trials()])


def is_cautious(values):
    """One fire in ten must keep a fast rate, since margins and arrival maps rest on that one."""
    return values["faster_lasts"] + 1.2816 * values["lasting_sigma"] >= 1


def skill(said, real=REAL):
    return 1 - brier_score_loss(real, said) / real.var()


def score(name, said):
    resamples = np.random.default_rng(0).integers(len(REAL), size=(500, len(REAL)))
    skills, aucs = np.percentile(
        [
            (skill(said[each], REAL[each]), roc_auc_score(REAL[each], said[each]))
            for each in resamples
        ],
        (2.5, 97.5),
        axis=0,
    ).T
    print(
        f"| {name} | {skill(said):.2f} ({skills[0]:.2f} to {skills[1]:.2f}) | "
        f"{roc_auc_score(REAL, said):.2f} ({aucs[0]:.2f} to {aucs[1]:.2f}) | "
        f"{REAL[said >= LIKELY].mean():.1%} of {(said >= LIKELY).sum():,} |",
        " ".join(f"{said[number == CLASS].mean():.1%}" for number in range(len(CLASSES))),
        flush=True,
    )


def regression(model):
    inputs = np.column_stack(
        [
            np.log(FIRES.attack_size_ha),
            np.log1p(FIRES.spread_m_per_min),
            FIRES[["wind_km_per_h", "temperature_c"]],
            FIRES.humidity_pct.fillna(FIRES.humidity_pct.median()),
            pd.to_datetime(FIRES.attack_time).dt.hour,
            pd.get_dummies(FIRES.fuel_type.str[0]),
        ]
    ).astype(float)
    said = np.zeros(len(REAL))
    for fold in range(FOLDS):
        model.fit(inputs[fold != FOLD], REAL[fold != FOLD])
        said[fold == FOLD] = model.predict_proba(inputs[fold == FOLD])[:, 1]
    return said


def chosen(errors):
    """The first of those that are within one standard error of the best. Rows are in that order."""
    worse = errors - errors[errors.mean(axis=1).argmin()]
    return np.argmax(worse.mean(axis=1) <= worse.std(axis=1) / np.sqrt(errors.shape[1]))


def fit():
    tried = [dict(zip(TRIED, each, strict=True)) for each in product(*TRIED.values())]
    tried = [*filter(is_cautious, tried)]
    said = np.array([chances(each) for each in tried])
    errors, unfitted = (said - REAL) ** 2, np.zeros(len(REAL))
    for fold in range(FOLDS):
        best = chosen(errors[:, fold != FOLD])
        unfitted[fold == FOLD] = said[best, fold == FOLD]
        print("without", sorted({*FIRES.year[fold == FOLD]}), tried[best])
    print("all years", tried[chosen(errors)], "shipped", SHIPPED.size_up)
    print(
        "real", [f"{REAL[n == CLASS].mean():.1%} of {sum(n == CLASS)}" for n in range(len(CLASSES))]
    )
    logistic = regression(make_pipeline(StandardScaler(), LogisticRegression()))
    boosted = HistGradientBoostingClassifier(max_depth=3, learning_rate=0.05, min_samples_leaf=40)
    score("geofire", unfitted)
    score("Logistic regression", logistic)
    score("Boosted trees", regression(boosted))
    for path in (word for word in sys.argv if word.endswith(".png")):
        draw_reliability({"geofire": unfitted, "Logistic regression": logistic}, path)


def draw_reliability(forecasts, path):
    figure = Figure((6, 5.4), layout="constrained")
    axes = figure.subplots()
    axes.plot((0, 100), (0, 100), color="0.6", lw=1)
    axes.text(97, 6, "Below the line, a forecast\nwas too hopeful", ha="right", color="0.4")
    for (name, said), colour in zip(forecasts.items(), ("#c0392b", "#4c78a8"), strict=True):
        groups = pd.DataFrame({"said": said, "real": REAL}).groupby(np.digitize(said, BINS))
        x, y = 100 * groups.mean().to_numpy().T
        ends = 100 * np.array([chance_interval(each.sum(), len(each)) for _, each in groups.real])
        axes.errorbar(x, y, abs(ends.T - y), marker="o", color=colour, label=name, capsize=3)
        print(name, groups.mean().assign(fires=groups.size()).round(2), sep="\n")
    axes.set(xlabel="Chance given, %", ylabel="Fires that ended at ten acres or less, %")
    axes.set(
        xlim=(0, 102), ylim=(0, 102), title=f"{len(REAL):,} Alberta fires, by years not fitted"
    )
    axes.legend(loc="upper left", frameon=False)
    figure.savefig(path, dpi=100)


def causes():
    """Each row undoes one thing, with the shipped values."""
    shipped = SHIPPED.size_up.model_dump()
    score("As shipped", chances(shipped))
    for name, values in {
        "The seen rate always lasts": {"faster_lasts": 1, "slower_lasts": 1, "lasting_sigma": 0},
        "The seen rate is ignored": {"faster_lasts": 0, "slower_lasts": 0, "lasting_sigma": 0},
        "The size is exact": {"size_sigma": 0},
    }.items():
        score(name, chances(shipped | values))
    source = alberta.options_of(FIRES.iloc[0])["source"]
    one_helicopter = {
        "helicopters": alberta.USUAL_RESPONSE["helicopters"][:1],
        "crews": DISPATCH["crews"],
    }
    for name, changes in {
        "One helicopter, an engine at 25 minutes and a hand crew at 45": {"fleet": one_helicopter},
        "No embers": {"source": source | {"fire": source["fire"] | {"embers_per_mw_m": 0}}},
    }.items():
        score(name, chances(shipped, all_trials(FIRES, **changes)))


def _planned(row):
    fire = FIRES.iloc[row]
    setup = set_up(fire, alberta.options_of(fire))
    policy = policy_for(SHIPPED.policy, setup.scenario.settings)
    plan = PlanVariant.from_report(setup.scenario, setup.smoke, policy, row)
    return share_held_at_ten_acres([plan.outcome(run) for run in range(RUNS_A_PLAN)])


def plans():
    """Whole plans against the hindcast, on as many fires from each class of spread."""
    rng, each = np.random.default_rng(0), FIRES_PLANNED // len(CLASSES)
    rows = np.concatenate(
        [rng.choice(np.flatnonzero(n == CLASS), each, replace=False) for n in range(len(CLASSES))]
    )
    with start_workers() as workers:
        planned = dict(workers.results(_planned, rows.tolist()))
    both = pd.DataFrame(
        {
            "plan": [planned[row] for row in rows],
            "hindcast": chances(SHIPPED.size_up.model_dump(), all_trials(FIRES.iloc[rows])),
        }
    )
    print(both.groupby(CLASS[rows]).mean().round(2), both.mean(), both.corr(), sep="\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = (fit, causes, plans)
    for part in [each for each in parts if each.__name__ in sys.argv] or parts:
        part()
