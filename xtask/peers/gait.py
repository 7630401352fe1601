"""Times GaitAnalysisToolKit and pandas on a plain CSV, and prints the seconds as JSON."""

import json
import subprocess
import sys
import timeit
import types
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def read_and_threshold(path: Path) -> list[int]:
    """The least that a script could do: each foot's contacts by a fixed threshold."""
    table = pd.read_csv(path)
    loads = (table.filter(like=foot).to_numpy().sum(axis=1) for foot in ("left", "right"))
    return [int((np.diff((load > 0.1 * load.max()).astype(np.int8)) == 1).sum()) for load in loads]


def toolkit(readings: NDArray[np.float64]) -> Callable[[], int]:
    """A call that counts the contacts in rows of eight left and eight right readings at 100 Hz."""
    # Imported here, so that the pandas process is not charged for them.
    import scipy.integrate

    # The toolkit predates this SciPy, and uses Octave only for other work.
    scipy.integrate.simps = scipy.integrate.simpson
    sys.modules["oct2py"] = types.SimpleNamespace(octave=None)  # type: ignore[assignment]
    from gaitanalysis.gait import gait_landmarks_from_grf

    left, right = readings[:, :8].sum(axis=1), readings[:, 8:].sum(axis=1)
    times_s = np.arange(len(readings)) / 100

    def count() -> int:
        rights, lefts, _, _ = gait_landmarks_from_grf(times_s, right, left, threshold=50.0)
        return len(rights) + len(lefts)

    return count


def count_once(path: Path) -> None:
    """Runs the toolkit on a thread of its own, whose instructions callgrind counts apart."""
    count = toolkit(np.fromfile(path, "<f4").reshape(-1, 16).astype(np.float64))
    with ThreadPoolExecutor() as threads:
        print(json.dumps({"steps": threads.submit(count).result()}))


def main(path: Path) -> None:
    command = [sys.executable, __file__, str(path), "pandas"]
    process_s = timeit.repeat(lambda: subprocess.run(command, check=True), number=1, repeat=7)
    alone_s = timeit.repeat(lambda: read_and_threshold(path), number=1, repeat=7)
    count = toolkit(pd.read_csv(path).to_numpy()[:, 1:])
    seconds = {
        "toolkit_s": min(timeit.repeat(count, number=1, repeat=7)),
        "pandas_process_s": min(process_s),
        "pandas_alone_s": min(alone_s),
    }
    print(json.dumps(seconds))


if __name__ == "__main__":
    if sys.argv[2:] == ["pandas"]:
        read_and_threshold(Path(sys.argv[1]))
    elif sys.argv[2:] == ["once"]:
        count_once(Path(sys.argv[1]))
    else:
        main(Path(sys.argv[1]))
