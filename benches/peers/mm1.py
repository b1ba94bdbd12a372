"""M/M/1 at a load of 0.9 in SimPy or Ciw. Prints the packets served, their mean delay and the seconds taken."""

import random
import sys
import time
from collections.abc import Generator

ARRIVAL_RATE = 0.9


def with_simpy(packets: int) -> list[float]:
    import simpy

    environment = simpy.Environment()
    server = simpy.Resource(environment)
    draws = random.Random(1)
    delays: list[float] = []

    def packet() -> Generator[simpy.Event, None, None]:
        arrived = environment.now
        with server.request() as turn:
            yield turn
            yield environment.timeout(draws.expovariate(1.0))
        delays.append(environment.now - arrived)

    def source() -> Generator[simpy.Event, None, None]:
        for _ in range(packets):
            yield environment.timeout(draws.expovariate(ARRIVAL_RATE))
            environment.process(packet())

    environment.process(source())
    environment.run()
    return delays


def with_ciw(packets: int) -> list[float]:
    import ciw

    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(ARRIVAL_RATE)],
        service_distributions=[ciw.dists.Exponential(1.0)],
        number_of_servers=[1],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(packets)
    return [record.exit_date - record.arrival_date for record in simulation.get_all_records()]


if __name__ == "__main__":
    simulate = {"simpy": with_simpy, "ciw": with_ciw}[sys.argv[1]]
    simulate(10)  # Takes the import out of the timing.
    start = time.perf_counter()
    found = simulate(int(sys.argv[2]))
    print(len(found), sum(found) / len(found), time.perf_counter() - start)
