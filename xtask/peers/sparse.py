"""Solves DCT problems with scikit-learn's orthogonal matching pursuit, and prints JSON.

Usage: sparse.py PROBLEMS.json   the solutions, and the time that the solver alone took
       sparse.py --fixture       small synthetic problems with their solutions, for the tests
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy.fft import idct
from sklearn.linear_model import orthogonal_mp


def solve(task: dict[str, Any]) -> dict[str, Any]:
    rows, columns = task["rows"], task["columns"]
    basis = np.kron(*(idct(np.eye(size), axis=0, norm="ortho") for size in (rows, columns)))
    grids, seconds = [], 0.0
    for problem in task["problems"]:
        atoms = basis[[row * columns + column for row, column in problem["cells"]]]
        lengths = np.linalg.norm(atoms, axis=0)
        atoms, values = np.asfortranarray(atoms / lengths), np.array(problem["values"])
        times_s = []
        for _ in range(3):
            start = time.perf_counter()
            weights = orthogonal_mp(atoms, values, n_nonzero_coefs=problem["atoms"])
            times_s.append(time.perf_counter() - start)
        seconds += min(times_s)
        grids.append((basis @ (weights / lengths)).round(9).tolist())
    return {"seconds": seconds, "grids": grids}


def fixture() -> dict[str, Any]:
    random = np.random.default_rng(9)
    rows, columns = 13, 7
    row, column = np.indices((rows, columns))
    problems = []
    for count in (20, 35, 60):
        centre = random.uniform(2, 5, 2)
        frame = 100 * np.exp(-((row - 2 * centre[0]) ** 2 / 18 + (column - centre[1]) ** 2 / 6))
        frame = (frame + random.normal(0, 1, frame.shape)).round(2)
        cells = [divmod(int(cell), columns) for cell in random.permutation(frame.size)[:count]]
        values = [float(frame[cell]) for cell in cells]
        problems.append({"cells": cells, "values": values, "atoms": count // 4})
    task = {"rows": rows, "columns": columns, "problems": problems}
    return {**task, "grids": solve(task)["grids"]}


if __name__ == "__main__":
    if sys.argv[1] == "--fixture":
        print(json.dumps(fixture()))
    else:
        print(json.dumps(solve(json.loads(Path(sys.argv[1]).read_text()))))
