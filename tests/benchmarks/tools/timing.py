"""Timing that holds up on a busy machine, and what the benchmarks' goals have in common."""

import math
import os
import time

# At ten times the size, a unit of work may cost this much more: what timing varies by.
PROPORTIONAL = 1.25
# Errors within this factor of each other count as equal.
_EQUAL = 1.05


def cpu_s(work):
    """The processor time of one call, over all of this process's threads."""
    start_s = time.process_time()
    work()
    return time.process_time() - start_s


def race(*works, rounds=15):
    """The least `cpu_s` of each. They take turns, so that a busy spell falls on all alike."""
    best_s = [math.inf] * len(works)
    for _ in range(rounds):
        best_s = [min(so_far_s, cpu_s(work)) for so_far_s, work in zip(best_s, works, strict=True)]
    return best_s


def rms_error(found, truth):
    return math.dist(found, truth) / math.sqrt(len(truth))


def errors(ours, peers, truth):
    """Our rms error and the peer's. Speed counts only if ours is equal or smaller."""
    our_error, peer_error = rms_error(ours, truth), rms_error(peers, truth)
    assert our_error <= _EQUAL * peer_error, f"we miss by {our_error}, the peer by {peer_error}"
    return our_error, peer_error


def with_bytecode(cache):
    """An environment in which a first run leaves bytecode for the next, as pip does."""
    return os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(cache)}
