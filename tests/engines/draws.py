"""Measures what `upgrade` adds to the main thread's work for a frame of 500 materials. `.ci/engines --draws` runs it."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from main import run_page


def main() -> None:
    for run in ("three-webgl", "three-fallback", "babylon-webgl"):
        with TemporaryDirectory() as folder:
            (Path(folder) / "draws.json").write_text(json.dumps({"run": run}))
            rounds = run_page("draws", "webgl", Path(folder))
        # Warming up and other programs only add time, so the quickest tenth of the frames tell most.
        times = {variant: float(np.mean(sorted(each)[: len(each) // 10])) for variant, each in rounds.items()}
        print(
            f"{run:15}", ", ".join(f"{variant} {time:.2f} ms ({time / times['plain']:.2f})" for variant, time in times.items()), flush=True
        )


if __name__ == "__main__":
    main()
