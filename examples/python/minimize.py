"""Has Optimizer minimize a Python function. Argument: ADDRESS"""

import sys
from collections.abc import Callable
from queue import SimpleQueue

import grpc
from forecasting.v1 import optimizer_pb2 as pb
from forecasting.v1.optimizer_pb2_grpc import OptimizerServiceStub


def rosenbrock(x: float, y: float) -> float:
    """A curved valley, lowest at (1, 1)."""
    return (1 - x) ** 2 + 100 * (y - x * x) ** 2


def minimize(channel: grpc.Channel, function: Callable[..., float], start: pb.SearchStart) -> pb.SearchOutcome:
    requests: SimpleQueue[pb.MinimizeRequest] = SimpleQueue()
    requests.put(pb.MinimizeRequest(start=start))
    for response in OptimizerServiceStub(channel).Minimize(iter(requests.get, None)):
        if response.HasField("result"):
            break
        costs = [function(*candidate.values) for candidate in response.generation.candidates]
        answer = pb.GenerationCosts(costs=costs, candidates_hash=response.generation.candidates_hash)
        requests.put(pb.MinimizeRequest(costs=answer))
    outcome: pb.SearchOutcome = response.result
    return outcome


if __name__ == "__main__":
    space = [pb.SearchDimension(name=name, real=pb.SearchRange(low=-5, high=5)) for name in "xy"]
    with grpc.insecure_channel(sys.argv[1]) as server:
        x, y = minimize(server, rosenbrock, pb.SearchStart(algorithm="cma-es", parameters=space, budget=2000)).best.values
    print(f"The lowest point is ({x:.3f}, {y:.3f})")
