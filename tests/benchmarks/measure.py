"""Runs the command line as a whole process, and measures it. Needs Linux or macOS."""

import json
import subprocess
import sys

# A child starts with its parent's peak memory, so the parent must be a small process.
_LAUNCHER = """
import json, resource, subprocess, sys, time
started = time.perf_counter()
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
seconds = time.perf_counter() - started
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(json.dumps([done.returncode, done.stdout, done.stderr, seconds, peak]))
"""


def measured(*words):
    """Standard output, seconds, and the peak megabytes of the largest process."""
    command = [sys.executable, "-c", _LAUNCHER, sys.executable, "-m", "remanelsp", *map(str, words)]
    status, output, errors, seconds, peak = json.loads(subprocess.check_output(command))
    if status:
        sys.exit(f"{words} failed:\n{errors}")
    return output, seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def show(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*titles):
    print()
    show(*titles)
    show("---", *["--:"] * (len(titles) - 1))
