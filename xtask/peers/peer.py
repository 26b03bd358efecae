"""Times one public solver or simulator on the queue that standard input describes.

Prints the mean wait and the seconds taken, as JSON.
"""

import functools
import importlib
import json
import math
import random
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

Job = dict[str, Any]

MOST_BYTES = 6 * 2**30


def matrices(job: Job) -> tuple[Any, Any, Any, Any]:
    """D0, D1, the service's start vector and its generator."""
    array = importlib.import_module("numpy").array
    return (
        array(job["d0"]),
        array(job["d1"]),
        array(job["start"]),
        array(job["generator"]),
    )


def most_queue(job: Job) -> Callable[[], float]:
    params = importlib.import_module("most_queue.random.map_ph")
    solver = importlib.import_module("most_queue.theory.matrix.map_phc")
    d0, d1, start, generator = matrices(job)

    def solve() -> float:
        queue = solver.MapPhCCalc(job["servers"])
        queue.set_sources(params.MAPParams(d0, d1))
        queue.set_servers(params.PHParams(start, generator))
        return float(queue.get_w()[0].real)

    return solve


def line_solver(job: Job) -> Callable[[], float]:
    solver: Any = importlib.import_module("line_solver.api.qsys.mapphc")
    # Its own stopping rule, 1e-14, is below rounding here: it iterates until it overflows.
    solver.qbd_R_logred = functools.partial(solver.qbd_R_logred, tol=1e-10)
    arguments = (*matrices(job), job["servers"])
    return lambda: float(solver.qsys_mapphc(*arguments, num_w_moms=1).meanWaitingTime)


def sampler(branches: list[list[float]]) -> Callable[[], float]:
    """Draws from two Erlang-2 branches, each given as its chance and its rate."""
    (chance, first), (_, second) = branches

    def draw() -> float:
        product = (1 - random.random()) * (1 - random.random())
        return -math.log(product) / (first if random.random() < chance else second)

    return draw


def simpy(job: Job) -> Callable[[], float]:
    library = importlib.import_module("simpy")
    gap, service = sampler(job["gaps"]), sampler(job["service"])
    clock = library.Environment()
    servers = library.Resource(clock, job["servers"])
    waits: list[float] = []

    def customer() -> Iterator[Any]:
        arrival = clock.now
        with servers.request() as turn:
            yield turn
            waits.append(clock.now - arrival)
            yield clock.timeout(service())

    def source() -> Iterator[Any]:
        for _ in range(job["customers"]):
            yield clock.timeout(gap())
            if len(servers.queue) < job["waiting_room"]:
                clock.process(customer())

    def simulate() -> float:
        clock.process(source())
        clock.run()
        return sum(waits) / len(waits)

    return simulate


def ciw(job: Job) -> Callable[[], float]:
    library = importlib.import_module("ciw")

    def law(branches: list[list[float]]) -> Any:
        draw = sampler(branches)
        own = library.dists.Distribution()
        own.sample = lambda t=None, ind=None: draw()
        return own

    network = library.create_network(
        arrival_distributions=[law(job["gaps"])],
        service_distributions=[law(job["service"])],
        number_of_servers=[job["servers"]],
        queue_capacities=[job["waiting_room"]],
    )

    def simulate() -> float:
        run = library.Simulation(network)
        run.simulate_until_max_customers(job["customers"], method="Arrive")
        served = run.get_all_records(only=["service"])
        return float(sum(record.waiting_time for record in served) / len(served))

    return simulate


def main() -> None:
    job: Job = json.load(sys.stdin)
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    random.seed(1)
    peers = {
        "most-queue": most_queue,
        "line-solver": line_solver,
        "simpy": simpy,
        "ciw": ciw,
    }
    work = peers[job["peer"]](job)
    signal.alarm(job["most_seconds"])
    began = time.perf_counter()
    wait = work()
    print(json.dumps({"wait": wait, "seconds": time.perf_counter() - began}))


if __name__ == "__main__":
    main()
