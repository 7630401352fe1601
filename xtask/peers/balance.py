"""Times gaitmap's RtsKalman on its sample walk, and prints its stride lengths as JSON.

Usage: balance.py GAITMAP_DATA_FOLDER
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from gaitmap.trajectory_reconstruction import RtsKalman
from numpy.typing import NDArray

RATE_HZ = 204.8


def main(folder: Path) -> None:
    imu = pd.read_csv(folder / "imu_sample.csv.gz", header=[0, 1], index_col=0)
    events = pd.read_csv(folder / "stride_events_sample.csv")
    feet = {foot: imu[f"{foot}_sensor"] for foot in ("left", "right")}

    def follow() -> dict[str, NDArray[np.float64]]:
        return {
            foot: RtsKalman().estimate(data, sampling_rate_hz=RATE_HZ).position_.to_numpy()
            for foot, data in feet.items()
        }

    # The first run compiles, and is not timed.
    paths = follow()
    times_s = []
    for _ in range(5):
        start = time.perf_counter()
        follow()
        times_s.append(time.perf_counter() - start)
    lengths_m = [
        float(np.linalg.norm(paths[foot][int(end), :2] - paths[foot][int(start), :2]))
        for foot, start, end in zip(events["foot"], events["start"], events["end"], strict=True)
    ]
    json.dump({"seconds": min(times_s), "lengths_m": lengths_m}, sys.stdout)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
