"""Values from published tables and other libraries. Each expectation is [value, absolute tolerance]."""

import json
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest
from reference import build, read

import qlearn as q

CASES = json.loads(Path(__file__).with_name("published.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=[case["model"] for case in CASES])
def test_published_value(case):
    queue = build(case["model"], case["params"])
    for field, (value, tolerance) in case["expect"].items():
        assert np.all(np.abs(np.asarray(read(queue, field), dtype=float) - value) <= tolerance), field


def test_the_lectures_examples_are_exact_in_fractions():
    wash = q.BernoulliQueue.from_rates(arrival_rate=F(1, 10), service_rate=F(1, 6), frame=2)
    assert wash.transient(2).pmf(2) == F(2, 75)
    desk = q.BernoulliQueue(p_arrival=F(3, 10), p_service=F(1, 5), capacity=2)
    assert [desk.number_in_system.pmf(n) for n in range(3)] == [F(49, 334), F(105, 334), F(180, 334)]
    assert list(desk.chain().stationary) == [F(49, 334), F(105, 334), F(180, 334)]
    train = q.MM1(arrival_rate=F(7, 5), service_rate=2)
    assert (train.Lq, train.W) == (F(49, 30), F(5, 3))
    assert q.MMc(arrival_rate=F(2, 3), service_rate=F(4, 3), servers=2).Wq == F(1, 20)


def test_patrol_cars():
    fleet = q.FinitePopulation(arrival_rate=1 / 15, service_rate=1 / 3, servers=2, population=10)
    printed = [
        0.120186,
        0.240372,
        0.216335,
        0.173068,
        0.121148,
        0.072689,
        0.036344,
        0.014538,
        0.004361,
        0.000872,
        0.000087,
    ]
    assert fleet.number_in_system.pmf(range(11)) == pytest.approx(printed, abs=1e-6)
    assert pytest.approx(2.403722, abs=1e-6) == fleet.L


def test_the_usual_printed_errors_are_mended():
    ratio = q.poisson_ratio(servers=2, offered_load=F(1))
    assert (1 - ratio) / (1 - ratio / 2) == q.erlang_c(servers=2, offered_load=F(1)) == F(1, 3)
    assert q.MM1(arrival_rate=1, service_rate=4).time_in_queue.ppf(0.5) == 0
    balanced = q.MMcK(arrival_rate=F(3), service_rate=3, servers=1, capacity=8)
    assert (balanced.L, balanced.throughput) == (4, F(3 * 8, 9))
    for utilization, excess in ((0.9, 0.014), (0.5, 1.15)):
        laws = dict(interarrival=q.Exponential(rate=10 * utilization), service=q.Exponential(rate=1))
        exact = q.MMc(arrival_rate=10 * utilization, service_rate=1, servers=10).Wq
        assert q.GGc(**laws, servers=10, method="sakasegawa").Wq / exact - 1 == pytest.approx(excess, rel=0.03)
