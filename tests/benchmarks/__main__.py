"""Every timing in docs/performance.md: python -m tests.benchmarks [NAME ...]

Each benchmark gets a process of its own, and should have the machine to itself.
"""

import os
import subprocess
import sys

NAMES = (
    "eigenpairs",
    "pipeline",
    "wide",
    "map",
    "loading",
    "window",
    "responsiveness",
    "exploring",
    "startup",
)

# An installed program runs from bytecode.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
for name in sys.argv[1:] or NAMES:
    print(f"## {name}\n", flush=True)
    subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}"], check=True)
