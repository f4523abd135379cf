"""Relative errors against mpmath at 50 digits, at the sizes and loads where floating point goes wrong."""

import mpmath as mp
import numpy as np
import pytest

import qlearn as q

mp.mp.dps = 50
BIG = 100_000


def agree(queue, **expected):
    for name, value in expected.items():
        found = getattr(queue, name)
        assert abs(mp.mpf(found) - value) <= 1e-9 * abs(value) + mp.mpf("1e-300"), (name, found, float(value))


def product_form(birth, death, top, servers):
    weights = [mp.mpf(1)]
    for n in range(top):
        weights.append(weights[-1] * birth(n) / death(n + 1))
    total = mp.fsum(weights)
    p = [weight / total for weight in weights]
    flows = [birth(n) * p[n] for n in range(top)]
    L, Lq, rate = mp.fdot(range(top + 1), p), mp.fdot(range(top + 1 - servers), p[servers:]), mp.fsum(flows)
    means = dict(L=L, Lq=Lq, W=L / rate, Wq=Lq / rate, utilization=(L - Lq) / servers)
    return p, means | dict(p0=p[0], p_wait=mp.fsum(flows[servers:]) / rate)


@pytest.mark.parametrize("servers", [1, 2, 37, 1_000, BIG])
@pytest.mark.parametrize("utilization", [1e-6, 0.5, 0.99, 0.999999])
def test_many_servers(servers, utilization):
    queue = q.MMc(arrival_rate=servers * utilization * 0.7, service_rate=0.7, servers=servers)
    lam, mu = mp.mpf(queue.arrival_rate), mp.mpf(0.7)
    load, rho, loss = lam / mu, lam / mu / servers, mp.mpf(1)
    for n in range(1, servers + 1):
        loss = load * loss / (n + load * loss)
    waits = loss / (1 - rho + rho * loss)
    Wq = waits / (servers * mu - lam)
    p0 = waits * (1 - rho) * mp.factorial(servers) / load**servers
    agree(queue, p_wait=waits, Wq=Wq, W=Wq + 1 / mu, Lq=lam * Wq, L=lam * Wq + load, p0=p0)
    if waits > 1e-200:
        t = float(3 / (servers * mu - lam))
        assert queue.time_in_queue.sf(t) == pytest.approx(float(waits * mp.exp(-(servers * mu - lam) * t)), rel=1e-9)


@pytest.mark.parametrize(
    ("lam", "mu", "servers", "capacity"),
    [
        (1, 1, 1, BIG), (0.1 * 3, 0.3, 1, 10), (0.1 * 3, 0.3, 1, BIG), (0.999999, 1, 1, BIG), (1e6, 1, 1, 1_000),
        (50, 1, 3, BIG), (99_999.9, 1, BIG, BIG), (990, 1, 1_000, 5_000), (1e-9, 1, 2, 5), (1e12, 1, 2, 5),
    ],
)  # fmt: skip
def test_finite_room(lam, mu, servers, capacity):
    p, means = product_form(lambda n: mp.mpf(lam), lambda n: min(n, servers) * mp.mpf(mu), capacity, servers)
    agree(q.MMcK(arrival_rate=lam, service_rate=mu, servers=servers, capacity=capacity), p_block=p[-1], **means)


@pytest.mark.parametrize(("lam", "servers", "size"), [(1e-5, 1, BIG), (0.01, 990, BIG), (5, 2, 300), (1e-9, 1, 4)])
@pytest.mark.slow
def test_finite_population(lam, servers, size):
    _, means = product_form(lambda n: (size - n) * mp.mpf(lam), lambda n: min(n, servers), size, servers)
    agree(q.FinitePopulation(arrival_rate=lam, service_rate=1, servers=servers, population=size), **means)


@pytest.mark.parametrize(("lam", "servers", "patience", "top"), [(BIG, BIG, 0.5, 110_000), (30, 10, 0.01, 3_500)])
@pytest.mark.slow
def test_abandonment(lam, servers, patience, top):
    def death(n):
        return min(n, servers) + max(n - servers, 0) * mp.mpf(patience)

    _, means = product_form(lambda n: mp.mpf(lam), death, top, servers)
    queue = q.ErlangA(arrival_rate=lam, service_rate=1, servers=servers, patience_rate=patience)
    agree(queue, p_abandon=patience * means["Lq"] / lam, **means)


def test_discouraged_arrivals_are_poisson():
    queue = q.Balking(arrival_rate=40, service_rate=1, servers=1, join_probability=lambda n: 1 / (n + 1))
    agree(queue, L=mp.mpf(40), p0=mp.exp(-40), throughput=1 - mp.exp(-40))


@pytest.mark.parametrize("rho", [0.5, 0.999, 0.999999])
def test_one_server_near_saturation(rho):
    r = mp.mpf(rho)
    agree(q.MM1(arrival_rate=rho, service_rate=1), L=r / (1 - r), Wq=r / (1 - r), mean_busy_period=1 / (1 - r))
    agree(q.MD1(arrival_rate=rho, service_time=1), Wq=r / (2 * (1 - r)))
    agree(q.MG1(arrival_rate=rho, service=q.Gamma(mean=1, scv=3)), Wq=2 * r / (1 - r))
    agree(q.BirthDeath(birth_rate=lambda n: rho, death_rate=lambda n: 1, servers=1), L=r / (1 - r), p0=1 - r)
    gap = mp.mpf(1 / rho)
    root = -mp.lambertw(-gap * mp.exp(-gap)).real / gap
    agree(q.GM1(interarrival=q.Deterministic(value=1 / rho), service_rate=1), W=1 / (1 - root), p_wait=root)


@pytest.mark.parametrize(
    ("size", "means", "servers", "think"), [(300, [1.0, 0.02, 0.9], [50, 1, 40], 0), (400, [8.0, 0.1], [200, 3], 5)]
)
def test_closed_network_with_many_server_stations(size, means, servers, think):
    def factor(mean, count):
        terms = [mp.mpf(1)]
        for n in range(1, size + 1):
            terms.append(terms[-1] * mean / min(n, count))
        return terms

    def join(a, b):
        return [mp.fdot(a[: n + 1], b[n::-1]) for n in range(size + 1)]

    network = q.ClosedNetwork(
        population=size, service_means=means, visits=[1] * len(means), servers=servers, think_time=think
    )
    for station in range(len(means)):
        rest, own = factor(think, size), factor(means[station], servers[station])
        for other in set(range(len(means))) - {station}:
            rest = join(rest, factor(means[other], servers[other]))
        weights = [own[n] * rest[size - n] for n in range(size + 1)]
        assert network.L[station] == pytest.approx(
            float(mp.fdot(range(size + 1), weights) / mp.fsum(weights)), rel=1e-9
        )


@pytest.mark.slow
def test_a_closed_network_of_a_hundred_thousand():
    _, means = product_form(lambda n: (BIG - n) / mp.mpf(100), lambda n: min(n, 990), BIG, 990)
    network = q.ClosedNetwork(population=BIG, service_means=[1], visits=[1], servers=[990], think_time=100)
    assert (network.L[0], network.Wq[0]) == pytest.approx((float(means["L"]), float(means["Wq"])), rel=1e-9)


@pytest.mark.parametrize("t", [0.3, 1.5, 4.2, 20])
def test_the_wait_with_fixed_service_follows_erlangs_sum(t):
    rho = mp.mpf(0.8)
    terms = ((rho * (k - mp.mpf(t))) ** k / mp.factorial(k) * mp.exp(-rho * (k - mp.mpf(t))) for k in range(int(t) + 1))
    tail = float(1 - (1 - rho) * mp.fsum(terms))
    assert q.MD1(arrival_rate=0.8, service_time=1).time_in_queue.sf(t) == pytest.approx(tail, rel=1e-9)


@pytest.mark.parametrize("scv", [0.25, 3])
@pytest.mark.parametrize("t", [0.5, 3, 15])
def test_the_wait_with_gamma_service_inverts_its_transform(scv, t):
    def tail_transform(s):
        return (1 - 0.3 * s / (s - 0.7 + 0.7 * (1 + scv * s) ** (-1 / scv))) / s

    queue = q.MG1(arrival_rate=0.7, service=q.Gamma(mean=1, scv=scv))
    assert queue.time_in_queue.sf(t) == pytest.approx(
        float(mp.invertlaplace(tail_transform, t, method="dehoog")), abs=1e-6
    )


def test_a_nearly_split_chain_has_an_accurate_stationary_law():
    tiny = 1e-14
    chain = q.MarkovChain(transition_matrix=[[1 - tiny, tiny, 0], [0.5, 0.25, 0.25], [0, 3 * tiny, 1 - 3 * tiny]])
    weights = np.array([1, 2 * tiny, 1 / 6])
    assert chain.stationary == pytest.approx(weights / weights.sum(), rel=1e-12, abs=0)


def test_transient_probabilities_of_two_states():
    chain = q.MarkovChain(generator=[[-2, 2], [3, -3]])
    assert chain.transient(0.4)[1] == pytest.approx(0.4 * (1 - np.exp(-2)), rel=1e-12)
    flips = q.MarkovChain(transition_matrix=[[0.9, 0.1], [0.1, 0.9]])
    assert flips.n_step(7)[0, 0] == pytest.approx((1 + 0.8**7) / 2, rel=1e-12)
