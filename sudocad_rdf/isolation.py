"""Runs a function in a process of its own, so that a crash or a runaway allocation in native code ends only that."""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress

from sudocad_rdf.errors import InputError, SudocadError


def limit_memory(size: int) -> None:
    """Limits this process to that many bytes, where the system allows it, and keeps it from leaving a core dump."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (size, size))


def rehearse(reading: Callable[[], object], name: str, megabytes: int, seconds: float) -> None:
    """Returns if `reading` stays within that much memory and processor time, so that it is safe to do here.

    It must be picklable. A SudocadError that it raises is raised here. Any other exception is left for the real
    reading to meet, where it has a traceback.
    """
    done = subprocess.run(
        [sys.executable, "-P", "-m", __name__, str(megabytes), str(seconds)],
        input=pickle.dumps(reading),
        capture_output=True,
        # OpenBLAS reserves memory for each core as soon as NumPy is imported.
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    if hasattr(signal, "SIGPROF") and done.returncode == -signal.SIGPROF:
        raise InputError(f"{name}: it takes longer to read than the limit of {seconds:.1f} s for its size")
    if done.returncode:
        raise InputError(f"{name}: it needs more than the limit of {megabytes:,} MB of memory, or is nested too deeply")
    if done.stdout:
        raise pickle.loads(done.stdout)


def _main(megabytes: str, seconds: str) -> None:
    reading = pickle.load(sys.stdin.buffer)
    limit_memory(int(megabytes) << 20)
    if hasattr(signal, "SIGPROF"):
        signal.setitimer(signal.ITIMER_PROF, float(seconds))  # The signal ends the process, even in native code.
    try:
        reading()
    except SudocadError as error:
        sys.stdout.buffer.write(pickle.dumps(error))
    except MemoryError:
        raise
    except Exception:
        pass


if __name__ == "__main__":
    _main(*sys.argv[1:])
