"""The simulation runner: parallel, repeatable and resumable."""

import io
import os
import sys
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import joblib
import numpy as np
from tqdm import tqdm

from tailcheck.checks import Array, InputError, check_count
from tailcheck.files import write_atomically
from tailcheck.simulation.fingerprint import fingerprint

Experiment = Callable[[np.random.Generator, int], Array]
_CHECKPOINT_SECONDS = 1.0


def simulate(
    experiment: Experiment,
    replications: int,
    *,
    seed: int,
    batch: int = 1,
    combine: Callable[[Array, Array], Array] = np.add,
    workers: int | None = None,
    scheduler: str | None = None,
    cache: str | Path | None = None,
    label: str | None = "simulating",
) -> Array:
    """Run an experiment many times and fold the outcomes into one array.

    Replication ``i`` belongs to batch ``i // batch``, whose random numbers depend only on ``seed``
    and its number. Batches are folded in order, so the result is the same to the last bit on any
    number of workers or machines, and after an interruption. Only the running total is kept.

    Args:
        experiment: ``experiment(rng, size)`` returns the outcome of ``size`` replications.
        batch: Replications that are drawn together. It is part of the experiment, like the seed.
        combine: Folds a batch into the total; by default by adding.
        workers: Processes; by default ``TAILCHECK_WORKERS``, or one a core.
        scheduler: The address of a Dask scheduler to run on; by default ``TAILCHECK_SCHEDULER``.
        cache: A folder for checkpoints; by default ``TAILCHECK_CACHE``, or none.
        label: The name on the progress bar, or ``None`` for no bar.
    """
    check_count("replications", replications)
    batches = -(-replications // check_count("batch", batch))
    folder = cache or os.environ.get("TAILCHECK_CACHE")
    parts = (experiment, replications, check_count("seed", seed, 0), batch, combine)
    checkpoint = Path(folder, f"{fingerprint(*parts)}.npz") if folder else None
    done, total = _resume(checkpoint)
    if done == batches:
        return total

    tasks = (
        joblib.delayed(_run_batch)(
            experiment, seed, index, min(batch, replications - index * batch)
        )
        for index in range(done, batches)
    )
    saved = time.monotonic()
    with _pool(workers, scheduler) as pool, _progress(label, replications, done * batch) as bar:
        for outcome in pool(tasks):
            total = combine(total, outcome) if done else outcome
            done += 1
            bar.update(min(done * batch, replications) - bar.n)
            if checkpoint and (done == batches or time.monotonic() - saved > _CHECKPOINT_SECONDS):
                _save(checkpoint, done, total)
                saved = time.monotonic()
    return total


def _run_batch(experiment: Experiment, seed: int, index: int, size: int) -> Array:
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,)))
    outcome = np.asarray(experiment(rng, size))
    # Added as they are, booleans would give "ever" and not a count.
    return outcome.astype(int) if outcome.dtype == bool else outcome


def worker_count() -> int:
    """``TAILCHECK_WORKERS``, or else one a core."""
    given = os.environ.get("TAILCHECK_WORKERS") or str(joblib.cpu_count())
    if not given.isdecimal() or not int(given):
        raise InputError(f"TAILCHECK_WORKERS must be a whole number, at least 1, not {given!r}")
    return int(given)


@contextmanager
def _pool(workers: int | None, scheduler: str | None) -> Iterator[joblib.Parallel]:
    address = scheduler or os.environ.get("TAILCHECK_SCHEDULER")
    if not address:
        jobs = worker_count() if workers is None else check_count("workers", workers)
        yield joblib.Parallel(jobs, return_as="generator")
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install tailcheck's 'dask' extra") from None
    with Client(address), joblib.parallel_config("dask"):
        yield joblib.Parallel(-1, return_as="generator")


def _progress(label: str | None, total: int, initial: int) -> tqdm:
    # The process's own stderr, so that the bar stays out of a notebook's saved outputs.
    stream = sys.__stderr__
    pause = 0.5 if stream and stream.isatty() else 15
    return tqdm(
        desc=label,
        total=total,
        initial=initial,
        file=stream,
        disable=not (label and stream),
        delay=2,
        mininterval=pause,
        maxinterval=4 * pause,
        leave=False,
    )


def _resume(checkpoint: Path | None) -> tuple[int, Array]:
    """The batches done and their total. A damaged checkpoint counts as none."""
    if checkpoint:
        try:
            with np.load(io.BytesIO(checkpoint.read_bytes())) as stored:
                return int(stored["done"]), stored["total"]
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            pass
    return 0, np.zeros(0)


def _save(checkpoint: Path, done: int, total: Array) -> None:
    buffer = io.BytesIO()
    np.savez(buffer, done=done, total=total)
    checkpoint.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(checkpoint, buffer.getvalue())
