"""One battery of identities, run over every model."""

import dataclasses
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import qlearn as q

MODELS = {
    "MM1": lambda r, m, c, k: q.MM1(arrival_rate=r * m, service_rate=m),
    "MMc": lambda r, m, c, k: q.MMc(arrival_rate=r * m * c, service_rate=m, servers=c),
    "MMInf": lambda r, m, c, k: q.MMInf(arrival_rate=r * m * c, service_rate=m),
    "MMcK": lambda r, m, c, k: q.MMcK(arrival_rate=2 * r * m * c, service_rate=m, servers=c, capacity=c + k),
    "FinitePopulation": lambda r, m, c, k: q.FinitePopulation(
        arrival_rate=r * m, service_rate=m, servers=c, population=c + k
    ),
    "Balking": lambda r, m, c, k: q.Balking(
        arrival_rate=3 * r * m, service_rate=m, servers=c, join_probability=lambda n: 1 / (1 + n)
    ),
    "ErlangA": lambda r, m, c, k: q.ErlangA(
        arrival_rate=2 * r * m * c, service_rate=m, servers=c, patience_rate=m / (k + 1)
    ),
    "BirthDeath": lambda r, m, c, k: q.BirthDeath(
        birth_rate=lambda n: r * m * c, death_rate=lambda n: m * min(n, c), servers=c
    ),
    "Bernoulli": lambda r, m, c, k: q.BernoulliQueue(p_arrival=r / (c + 1), p_service=1 / (c + 1), capacity=k or None),
    "MD1": lambda r, m, c, k: q.MD1(arrival_rate=r * m, service_time=1 / m),
    "MDc": lambda r, m, c, k: q.MDc(arrival_rate=r * m * c, service_time=1 / m, servers=c),
    "MG1": lambda r, m, c, k: q.MG1(arrival_rate=r * m, service=q.Gamma(mean=1 / m, scv=c / 3)),
    "MGInf": lambda r, m, c, k: q.MGInf(arrival_rate=r * m * c, service=q.Gamma(mean=1 / m, scv=c / 3)),
    "GM1": lambda r, m, c, k: q.GM1(interarrival=q.Gamma(mean=1 / (r * m), scv=c / 3), service_rate=m),
}
MEANS_ONLY = {
    "GGc": lambda r, m, c, k: q.GGc(
        interarrival=q.Moments(mean=1 / (r * m * c), scv=k / 4), service=q.Exponential(rate=m), servers=c
    ),
    "Priority": lambda r, m, c, k: q.PriorityMG1(
        arrival_rates=[r * m / 2] * 2, services=[q.Gamma(mean=1 / m, scv=c)] * 2, preemptive=k > 3
    ),
    "Open": lambda r, m, c, k: q.OpenNetwork(
        arrival_rates=[r * m / 2, 0], routing=[[0, 1], [0.5, 0]], service_rates=[m, m], servers=[1, c]
    ),
    "Closed": lambda r, m, c, k: q.ClosedNetwork(
        population=k + 1, service_means=[r, m], visits=[1, 2], servers=[c, None], think_time=k
    ),
}
numbers = given(r=st.floats(0.05, 0.9), m=st.floats(0.1, 20), c=st.integers(1, 6), k=st.integers(0, 8))
MEASURES = ("L", "Lq", "W", "Wq", "utilization", "throughput", "p0", "p_wait")


@pytest.mark.parametrize("name", MODELS)
@settings(max_examples=8)
@numbers
def test_distributions_agree_with_means(name, r, m, c, k):
    queue = MODELS[name](r, m, c, k)
    for law, mean in ((queue.number_in_system, queue.L), (queue.number_in_queue, queue.Lq)):
        states = np.arange(law.ppf(1 - 1e-11) + 2)
        pmf = law.pmf(states)
        assert pmf.min() >= 0 and pmf.sum() == pytest.approx(1, abs=1e-8)
        assert law.cdf(states) == pytest.approx(np.cumsum(pmf), abs=1e-8)
        assert states @ pmf == pytest.approx(mean, rel=1e-6, abs=1e-8) == law.mean()
        assert math.sqrt((states - mean) ** 2 @ pmf) == pytest.approx(law.std(), rel=1e-4, abs=1e-4)
    assert queue.number_in_system.pmf(0) == pytest.approx(queue.p0)
    assert queue.time_in_queue.sf(0) == pytest.approx(queue.p_wait, abs=1e-7)


@pytest.mark.parametrize("name", MODELS)
@settings(max_examples=3)
@numbers
@pytest.mark.slow
def test_the_area_under_a_tail_is_the_mean_time(name, r, m, c, k):
    queue = MODELS[name](r, m, c, k)
    for law, mean in ((queue.time_in_system, queue.W), (queue.time_in_queue, queue.Wq)):
        assert law.mean() == pytest.approx(mean, abs=1e-12)
        end = law.ppf(1 - 1e-6)
        edges = np.arange(end + 2) if name == "Bernoulli" else end * np.linspace(0, 1, 300) ** 2
        middles = (edges[1:] + edges[:-1]) / 2
        areas = law.sf(middles) * np.diff(edges)
        assert areas.sum() == pytest.approx(mean, rel=0.01, abs=1e-5 / m)
        assert 2 * middles @ areas == pytest.approx(law.std() ** 2 + mean**2, rel=0.02, abs=1e-4 / m**2)
        assert law.cdf(law.ppf(0.9)) >= 0.9 - 1e-6 and law.cdf(law.ppf(0.9) * 0.99 - 1e-9) < 0.9


@pytest.mark.parametrize("name", MODELS | MEANS_ONLY)
@settings(max_examples=8)
@numbers
def test_littles_law_and_display(name, r, m, c, k):
    queue = (MODELS | MEANS_ONLY)[name](r, m, c, k)
    rate = queue.throughput / (1 - getattr(queue, "p_abandon", 0))
    assert pytest.approx(rate * queue.W) == queue.L
    assert queue.Lq == pytest.approx(rate * queue.Wq)
    assert np.all((queue.utilization >= 0) & (queue.utilization <= 1))
    assert "nan" not in f"{queue} {queue.explain()} {queue._repr_html_()}".replace("nance", "")
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(queue, dataclasses.fields(queue)[0].name, 1)


@settings(max_examples=15)
@numbers
def test_special_cases_agree(r, m, c, k):
    rates, exponential = dict(arrival_rate=r * m, service_rate=m), q.Exponential(rate=m)
    many = dict(arrival_rate=r * m * c, service_rate=m, servers=c)
    families = [
        [
            q.MM1(**rates),
            q.MMc(**rates, servers=1),
            q.from_kendall("M/M/1", **rates),
            q.MG1(arrival_rate=r * m, service=exponential),
            q.MG1(arrival_rate=r * m, service=stats.expon(scale=1 / m)),
            q.GM1(interarrival=q.Exponential(rate=r * m), service_rate=m),
        ],
        [
            q.MMc(**many),
            q.MMcK(**many, capacity=3000),
            q.Balking(**many, join_probability=lambda n: 1),
            MODELS["BirthDeath"](r, m, c, k),
        ],
        [q.MMcK(**many, capacity=c + k), q.from_kendall(f"M/M/{c}/{c + k}", arrival_rate=r * m * c, service_rate=m)],
        [
            MODELS["MD1"](r, m, c, k),
            MODELS["MDc"](r, m, 1, k),
            q.MG1(arrival_rate=r * m, service=q.Deterministic(value=1 / m)),
        ],
    ]
    for first, *others in families:
        for other in others:
            assert [getattr(other, n) for n in MEASURES] == pytest.approx(
                [getattr(first, n) for n in MEASURES], rel=1e-7
            )
    assert pytest.approx(r * c) == q.ErlangA(**many, patience_rate=m).L
    assert q.GGc(interarrival=q.Exponential(rate=r * m * c), service=exponential, servers=c).Wq == pytest.approx(
        q.MMc(**many).Wq
    )
    assert q.MMcK(**many, capacity=c).p_block == pytest.approx(q.erlang_b(servers=c, offered_load=r * c))


@pytest.mark.parametrize("name", ["MM1", "MMc", "MMcK", "FinitePopulation", "MD1", "MG1", "Priority"])
def test_fractions_stay_exact(name):
    exact, rounded = ((MODELS | MEANS_ONLY)[name](kind(3) / 4, kind(2), 3, 2) for kind in (Fraction, float))
    for value in (
        np.ravel([exact.L, exact.Wq])
        if name != "MG1"
        else [q.MG1(arrival_rate=Fraction(1, 2), service=q.Moments(mean=1, scv=2)).L]
    ):
        assert isinstance(value, Fraction)
    assert np.array(exact.W, dtype=float) == pytest.approx(rounded.W)


def test_finite_models_agree_with_a_linear_solve():
    queue = q.ErlangA(arrival_rate=5, service_rate=1.5, servers=2, patience_rate=0.4, capacity=7)
    generator = np.diag([5.0] * 7, 1) + np.diag([1.5 * min(n, 2) + 0.4 * max(n - 2, 0) for n in range(1, 8)], -1)
    generator -= np.diag(generator.sum(axis=1))
    solved = np.linalg.lstsq(np.vstack([generator.T, np.ones(8)]), np.eye(9)[8])[0]
    assert queue.number_in_system.pmf(range(8)) == pytest.approx(solved)
    assert queue.transient(200).pmf(range(8)) == pytest.approx(solved)
