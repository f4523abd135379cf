"""Models from Kendall's notation."""

import re
from typing import Any

from qlearn import _arguments as check
from qlearn._distributions import Deterministic, Exponential, Gamma
from qlearn._errors import NotAvailableError
from qlearn._models.approximate import GGc
from qlearn._models.base import Station
from qlearn._models.birth_death import BirthDeath, FinitePopulation, MMcK
from qlearn._models.deterministic import MD1, MDc
from qlearn._models.general import GM1, MG1, MGInf
from qlearn._models.markovian import MM1, MMc, MMInf

_PROCESS, _SIZE = r"(M|D|GI?|E\d+)", r"(\d+|INF|[CKMNSB])"
_NOTATION = re.compile(rf"{_PROCESS}/{_PROCESS}/{_SIZE}(?:/{_SIZE})?(?:/{_SIZE})?(?:/(?:FIFO|FCFS))?")


def from_kendall(notation: str, **arguments: Any) -> Station:
    """The model for "A/B/servers/capacity/population", as in `from_kendall("M/M/2/5", arrival_rate=3, ...)`.

    M, D and E2, E3, ... take `arrival_rate`, and `service_rate` or `service_time`. G takes the
    distribution `interarrival` or `service`. A letter for a size takes the argument of that name.
    """
    match = _NOTATION.fullmatch(str(notation).upper().replace(" ", "").replace("∞", "INF"))
    if not match:
        raise ValueError(
            f"notation={notation!r} is not of the form A/B/servers[/capacity[/population]], with A and B "
            "among M, D, G and E2, E3, ... Try 'M/M/2/5'."
        )

    def take(name: str) -> Any:
        if name not in arguments:
            raise ValueError(f"{notation} needs the argument {name}. Add {name}=... to the call.")
        return arguments.pop(name)

    def process(letter: str, law: str, rate: str, time: str) -> Any:
        if letter.startswith("G"):
            return take(law)
        if letter == "M" and time not in arguments:
            return Exponential(rate=check.positive(rate, take(rate)))
        mean = check.positive(time, take(time)) if time in arguments else 1 / check.positive(rate, take(rate))
        if letter == "M":
            return Exponential(mean=mean)
        if letter == "D":
            return Deterministic(value=mean)
        return Gamma(mean=mean, scv=check.kind_of(mean)(1) / check.count("phases", int(letter[1:])))

    gaps = process(match[1], "interarrival", "arrival_rate", "interarrival_time")
    service = process(match[2], "service", "service_rate", "service_time")
    sizes = [
        None if text in (None, "INF") else check.count(name, int(text) if text.isdigit() else take(name))
        for name, text in zip(("servers", "capacity", "population"), match.groups()[2:], strict=True)
    ]
    model = _choose(notation, match[1], match[2], gaps, service, arguments, *sizes)
    if arguments:
        raise ValueError(f"{notation} has no use for {', '.join(arguments)}. Leave that out.")
    return model


def _choose(
    notation: str, first: str, second: str, gaps: Any, service: Any, rest: dict[str, Any], *sizes: Any
) -> Station:
    servers, capacity, population = sizes
    if first == second == "M":
        rates = {"arrival_rate": gaps.rate, "service_rate": service.rate}
        if population and (capacity or population) >= population:
            return FinitePopulation(**rates, servers=servers or population, population=population)
        if population:
            return BirthDeath(
                birth_rate=lambda n: (population - n) * gaps.rate,
                death_rate=lambda n: min(n, servers or capacity) * service.rate,
                servers=servers or capacity,
                capacity=capacity,
            )
        if capacity:
            return MMcK(**rates, servers=servers or capacity, capacity=capacity)
        return MMInf(**rates) if not servers else MM1(**rates) if servers == 1 else MMc(**rates, servers=servers)
    if capacity or population or (not servers and first != "M"):
        raise NotAvailableError(f"There is no formula here for {notation}. Use qlearn.simulate for it.")
    if first == "M" and not servers:
        return MGInf(arrival_rate=gaps.rate, service=service)
    if first == "M" and second == "D":
        fixed = {"arrival_rate": gaps.rate, "service_time": service.value}
        return MD1(**fixed) if servers == 1 else MDc(**fixed, servers=servers)
    if first == "M" and servers == 1:
        return MG1(arrival_rate=gaps.rate, service=service)
    if second == "M" and servers == 1:
        return GM1(interarrival=gaps, service_rate=service.rate)
    return GGc(interarrival=gaps, service=service, servers=servers, method=rest.pop("method", GGc.method))
