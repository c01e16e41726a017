"""Run benchmarks: `python -m tests.benchmarks [NAME ...]`. Each module here with a `run()` is one."""

import importlib
import sys
from pathlib import Path

known = sorted(path.stem for path in Path(__file__).parent.glob("*.py") if "\ndef run(" in path.read_text("utf-8"))
for name in sys.argv[1:] or known:
    if name not in known:
        sys.exit(f"There is no benchmark {name!r}. Choose from {', '.join(known)}.")
    print(f"\n{name}", flush=True)
    importlib.import_module(f"tests.benchmarks.{name}").run()
