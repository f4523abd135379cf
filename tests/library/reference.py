"""Turns a published case into a model, and reads its fields."""

import qlearn as q


def build(model, p):
    p = dict(p)
    if model in ("MD1", "MDc"):
        p["service_time"] = p.pop("service_mean")
    elif model == "MG1":
        p["service"] = q.Moments(mean=p.pop("service_mean"), scv=p.pop("service_scv"))
    elif model == "Bernoulli":
        return q.BernoulliQueue(p_arrival=p["arrival_prob"], p_service=p["service_prob"])
    elif model == "MVA":
        return q.ClosedNetwork(**p)
    elif model == "Jackson":  # only the visits are given, so route in their proportions
        shares = [visits / (sum(p["visits"]) + 0.0) for visits in p["visits"]]
        again = 1 - 1 / sum(p["visits"])
        return q.OpenNetwork(
            arrival_rates=[p["arrival_rate"] * share for share in shares],
            routing=[[again * share for share in shares]] * len(shares),
            service_rates=p["service_rates"],
            servers=p["servers"],
        )
    elif model == "Priority":
        services = [q.Moments(mean=m, scv=v) for m, v in zip(p["service_means"], p["service_scvs"], strict=True)]
        return q.PriorityMG1(arrival_rates=p["arrival_rates"], services=services, preemptive=p["preemptive"])
    elif model == "GM1":
        if p["arrival_dist"] == "hyperexponential":
            gaps = q.Hyperexponential(probabilities=p["arrival_probs"], rates=p["arrival_phase_rates"])
        elif p["arrival_dist"] == "erlang":
            gaps = q.Gamma(mean=1 / p["arrival_rate"], scv=1 / p["arrival_phases"])
        else:
            gaps = q.Deterministic(value=1 / p["arrival_rate"])
        return q.GM1(interarrival=gaps, service_rate=p["service_rate"])
    return getattr(q, model)(**p)


def read(queue, field):
    name, _, at = field.partition("@")
    if not at:
        return getattr(queue, name)
    return {
        "pn": lambda x: queue.number_in_system.pmf(x),
        "n_ge": lambda x: queue.number_in_system.sf(x - 1),
        "wq_cdf": lambda x: queue.time_in_queue.cdf(x),
        "w_cdf": lambda x: queue.time_in_system.cdf(x),
        "wq_quantile": lambda x: queue.time_in_queue.ppf(x),
    }[name](float(at))
