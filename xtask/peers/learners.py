"""Prints core/src/assessment/train/peers.json: what scikit-learn and SciPy make of set numbers."""

import json

import numpy as np
from numpy.typing import NDArray
from scipy import stats
from sklearn.covariance import ShrunkCovariance
from sklearn.linear_model import LinearRegression
from sklearn.mixture import GaussianMixture
from sklearn.model_selection import LeaveOneOut, cross_val_predict
from sklearn.tree import DecisionTreeClassifier


def scatter(index: NDArray[np.int64]) -> NDArray[np.float64]:
    return (index * index * 7919 + index * 104_729) % 2003 / 1001.0 - 1.0


def mahalanobis() -> list[float]:
    step, point = np.arange(410)[:, None], np.arange(100)[None, :]
    waves = sum(scatter(step * 12 + k) * np.sin(k * point * 0.031) / k for k in range(1, 13))
    curves = waves + 0.01 * scatter(step * 100 + point)
    fitted = ShrunkCovariance(shrinkage=0.1).fit(curves[:400])
    return list(np.sqrt(fitted.mahalanobis(curves[400:])))


def mixture() -> list[float]:
    index = np.arange(80)
    values = np.where(index % 4 == 0, 1.6 + scatter(index), 0.3 + 0.25 * scatter(index))
    fitted = GaussianMixture(2, tol=1e-12, max_iter=2000, random_state=0).fit(values[:, None])
    order = np.argsort(fitted.means_.ravel())
    parts = (fitted.means_, np.sqrt(fitted.covariances_), fitted.weights_)
    return [value for part in parts for value in part.ravel()[order]]


def line() -> list[float]:
    index = np.arange(20)
    x, y = 2.0 + scatter(index), 9.0 + 4.0 * scatter(index) + 2.0 * scatter(index + 50)
    fitted = stats.linregress(x, y)
    held_out = cross_val_predict(LinearRegression(), x[:, None], y, cv=LeaveOneOut())
    return [fitted.intercept, fitted.slope, fitted.rvalue, np.sqrt(np.mean((held_out - y) ** 2))]


def welch() -> list[float]:
    a, b = scatter(np.arange(14)), 0.9 + 2.0 * scatter(np.arange(20, 30))
    result = stats.ttest_ind(a, b, equal_var=False)
    return [result.statistic, result.pvalue]


def splits() -> list[float]:
    index = np.arange(200)
    rows = scatter(7 * index[:, None] + np.arange(7)[None, :])
    labels = rows[:, 2] - 0.7 * rows[:, 5] + 0.4 * scatter(index + 900) > 0.2
    stump = DecisionTreeClassifier(criterion="entropy", max_depth=1, min_samples_leaf=2)
    trees = (stump.fit(rows[:count], labels[:count]).tree_ for count in (30, 45, 80, 200))
    return [float(value) for tree in trees for value in (tree.feature[0], tree.threshold[0])]


if __name__ == "__main__":
    learners = (mahalanobis, mixture, line, welch, splits)
    print(json.dumps({each.__name__: each() for each in learners}))
