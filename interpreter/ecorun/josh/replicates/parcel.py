"""A job as bytes, for a worker."""

import pickle
import sys

from ecorun.josh.job import Job


def pack(job: Job) -> bytes:
    return pickle.dumps((sys.getrecursionlimit(), job), pickle.HIGHEST_PROTOCOL)


def unpack(parcel: bytes) -> Job:
    unpacked: tuple[int, Job] = pickle.loads(parcel)
    limit, job = unpacked
    sys.setrecursionlimit(max(limit, sys.getrecursionlimit()))
    return job
