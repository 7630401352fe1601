"""Times GaitAnalysisToolKit and pandas on a plain CSV, and prints the seconds as JSON."""

import json
import subprocess
import sys
import timeit
import types
from pathlib import Path

import numpy as np
import pandas as pd


def read_and_threshold(path: Path) -> list[int]:
    """The least that a script could do: each foot's contacts by a fixed threshold."""
    table = pd.read_csv(path)
    loads = (table.filter(like=foot).to_numpy().sum(axis=1) for foot in ("left", "right"))
    return [int((np.diff((load > 0.1 * load.max()).astype(np.int8)) == 1).sum()) for load in loads]


def toolkit_s(path: Path) -> float:
    # Imported here, so that the pandas process is not charged for them.
    import scipy.integrate

    # The toolkit predates this SciPy, and uses Octave only for other work.
    scipy.integrate.simps = scipy.integrate.simpson
    sys.modules["oct2py"] = types.SimpleNamespace(octave=None)  # type: ignore[assignment]
    from gaitanalysis.gait import gait_landmarks_from_grf

    table = pd.read_csv(path)
    left, right = (table.filter(like=foot).to_numpy().sum(axis=1) for foot in ("left", "right"))
    times_s = table["time_s"].to_numpy()
    return min(
        timeit.repeat(
            lambda: gait_landmarks_from_grf(times_s, right, left, threshold=50.0),
            number=1,
            repeat=7,
        )
    )


def main(path: Path) -> None:
    command = [sys.executable, __file__, str(path), "pandas"]
    process_s = timeit.repeat(lambda: subprocess.run(command, check=True), number=1, repeat=7)
    alone_s = timeit.repeat(lambda: read_and_threshold(path), number=1, repeat=7)
    seconds = {
        "toolkit_s": toolkit_s(path),
        "pandas_process_s": min(process_s),
        "pandas_alone_s": min(alone_s),
    }
    print(json.dumps(seconds))


if __name__ == "__main__":
    if sys.argv[2:] == ["pandas"]:
        read_and_threshold(Path(sys.argv[1]))
    else:
        main(Path(sys.argv[1]))
