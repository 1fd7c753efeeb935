"""Cuts of groups whose drivers pay tolls, and trips whose share is fixed, against every design."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from odmts.model.design import score_design
from odmts.model.instance import build_instance
from odmts.optimise.decomposition.cuts.separation import Separator
from odmts.optimise.decomposition.region import FREE, OPEN, SHARE, SHUT, presolve
from odmts.optimise.run import Run
from tests.optimise.decomposition.test_cuts import contributions
from tests.small_studies import EXTRAS, small_study, with_any_weights

EVERY_DESIGN = (np.arange(2**9)[:, None] >> np.arange(9) & 1).astype(float)


def crowded_region(seed, extras=(), any_weights=False, **given):
    """Four hubs with nine legs free, and so many trips that most drivers have hosts much like them."""
    rng = np.random.default_rng(seed)
    instance = build_instance(small_study(seed, trips=80, latent=0.4, extras=sorted(extras), **given))
    if any_weights:
        instance = with_any_weights(instance, seed)
    root = np.where(instance.legs.is_bus, FREE, OPEN).astype(np.int8)
    state = root.copy()
    state[rng.choice(12, 3, replace=False)] = rng.choice([SHUT, OPEN], 3)
    run = Run(score_design(instance, state == OPEN), method="decomposition")

    def separator(group):
        return Separator(run, presolve(instance, root), group).within(state)

    return rng, instance, state, separator


def assert_group_cuts_hold(rng, instance, state, separator):
    group = instance.demand.origin % 2 * rng.integers(2)
    of_groups = separator(group)
    truth = np.array([np.bincount(group, contributions(instance, state, z)) for z in EVERY_DESIGN])
    for point in (np.full(9, 0.5), rng.random(9), rng.choice([0, 0.005, 0.35, 0.5, 1], 9)):
        cuts = of_groups.cuts_at(point)
        assert (cuts.intercept - EVERY_DESIGN @ cuts.matrix.toarray().T <= truth + 1e-6).all()
    for at in rng.integers(len(EVERY_DESIGN), size=3):
        assert of_groups.cuts_at(EVERY_DESIGN[at]).at(EVERY_DESIGN[at]) == pytest.approx(truth[at], abs=1e-4)


@settings(max_examples=50)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(EXTRAS), max_size=4), st.booleans())
def test_a_groups_cut_holds_for_every_design_and_is_exact_at_whole_ones(seed, extras, any_weights):
    assert_group_cuts_hold(*crowded_region(seed, extras, any_weights))


@given(st.integers(0, 10**6), st.sets(st.sampled_from(EXTRAS), max_size=4), st.booleans())
def test_groups_get_the_same_cuts_whichever_others_are_due(seed, extras, any_weights):
    rng, instance, state, separator = crowded_region(seed, extras, any_weights)
    group = np.unique(rng.integers(5, size=len(instance.demand.riders)), return_inverse=True)[1]
    whole, is_due, point = separator(group), rng.permutation(5) < 2, rng.random(9)
    some = whole.within(state, is_due)
    found, expected = some.cuts_at(point), whole.cuts_at(point).only(is_due)
    assert found.group.tolist() == np.flatnonzero(is_due).tolist()
    assert found.intercept == pytest.approx(expected.intercept)
    assert found.matrix.toarray() == pytest.approx(expected.matrix.toarray())
    assert some.work.tolist() == whole.work[is_due].tolist()
    assert some.within(state).cuts_at(point).group.tolist() == list(range(5))


def test_tolls_raise_the_bound_where_drivers_are_a_loss_and_still_hold():
    gains = []
    for seed in range(12):
        costly = {"theta": 0.004, "shuttle_cost": 4, "fare": 0, "alpha_spread": 0.35, "buses_per_hour": 6}
        _, instance, _, separator = region = crowded_region(seed, travel="coordinates", **costly)
        assert_group_cuts_hold(*region)
        point, alone = np.full(9, 0.5), np.arange(len(instance.demand.riders))
        together, apart = (separator(group).cuts_at(point).at(point).sum() for group in (0 * alone, alone))
        gains.append(together / apart - 1)
    assert min(gains) > -1e-6
    assert sum(gain > 1e-4 for gain in gains) >= 6


@pytest.mark.parametrize("theta", [0, 0.0001, 0.01, 1])
def test_drivers_who_cannot_refuse_get_the_cuts_of_existing_riders(theta):
    study = small_study(1, trips=40, latent=1, travel="coordinates", theta=theta, fare=0)
    drivers = build_instance(study, study.scenario.updated(alpha=dict.fromkeys(study.classes, 1000)))
    existing = build_instance(
        small_study(1, trips=40, latent=1e-9, travel="coordinates", theta=theta, fare=0)
    )
    state, point = np.full(12, FREE, np.int8), np.linspace(0.1, 0.7, 12)
    assert (presolve(drivers, state).region.fallback_route[:, SHARE] == 1).all()
    found, expected = (
        Separator(Run(score_design(each, state == OPEN), method=""), presolve(each, state), np.arange(40))
        for each in (drivers, existing)
    )
    assert found.cuts_at(point).matrix.toarray() == pytest.approx(expected.cuts_at(point).matrix.toarray())
