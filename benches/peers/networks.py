"""Queues in Ciw, to set beside lanlab's. Prints, as JSON, each class's mean time in the system for each of some seeds."""

import json
import sys
from collections import defaultdict

import ciw
from ciw.dists import Deterministic, Exponential

SEEDS = 10
SECONDS = 50_000
WARM_UP = 2_000


def two_classes(preemption: str | bool) -> ciw.Simulation:
    network = ciw.create_network(
        arrival_distributions={"1": [Exponential(0.3)], "2": [Exponential(0.5)]},
        service_distributions={"1": [Exponential(1.0)], "2": [Exponential(1.0)]},
        priority_classes=({"1": 0, "2": 1}, [preemption]),
        number_of_servers=[1],
    )
    return ciw.Simulation(network)


def sharing(service: ciw.dists.Distribution) -> ciw.Simulation:
    network = ciw.create_network(
        arrival_distributions=[Exponential(0.8)], service_distributions=[service], number_of_servers=[float("inf")]
    )
    return ciw.Simulation(network, node_class=ciw.PSNode)


def tandem(second_link: ciw.dists.Distribution) -> ciw.Simulation:
    network = ciw.create_network(
        arrival_distributions=[Exponential(0.8), None],
        service_distributions=[Exponential(1.0), second_link],
        routing=[[0.0, 1.0], [0.0, 0.0]],
        number_of_servers=[1, 1],
    )
    return ciw.Simulation(network)


class AsBefore(ciw.dists.Distribution):
    """The time that the packet took on the link before."""

    def sample(self, t: float | None = None, ind: ciw.Individual | None = None) -> float:
        return ind.data_records[-1].service_time if ind else 1.0


CASES = {
    "redrawn": lambda: tandem(Exponential(1.0)),
    "kept": lambda: tandem(AsBefore()),
    "priority": lambda: two_classes(False),
    "preemptive": lambda: two_classes("resume"),
    "ps": lambda: sharing(Exponential(1.0)),
    "ps-fixed": lambda: sharing(Deterministic(1.0)),
}


def mean_delays(case: str, seed: int) -> list[float]:
    ciw.seed(seed)
    simulation = CASES[case]()
    simulation.simulate_until_max_time(SECONDS)
    delays: dict[str, list[float]] = defaultdict(list)
    for packet in simulation.nodes[-1].all_individuals:
        first, last = packet.data_records[0], packet.data_records[-1]
        if first.arrival_date > WARM_UP:
            delays[packet.customer_class].append(last.exit_date - first.arrival_date)
    return [sum(delays[name]) / len(delays[name]) for name in sorted(delays)]


if __name__ == "__main__":
    print(json.dumps([mean_delays(sys.argv[1], seed) for seed in range(SEEDS)]))
