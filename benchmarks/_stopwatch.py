"""Runs its arguments as a command, and prints the seconds, CPU seconds and peak bytes as JSON."""

import json
import subprocess
import sys
import time

began = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
figures = [time.perf_counter() - began]
if sys.platform != "win32":
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    figures.append(usage.ru_utime + usage.ru_stime)
    figures.append(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
print(json.dumps(figures))
sys.exit(status)
