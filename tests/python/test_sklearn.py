"""The scikit-learn regressor. The data are simulated."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog
from sklearn.base import clone
from sklearn.exceptions import FitFailedWarning, NotFittedError
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, PolynomialFeatures
from sklearn.utils import estimator_checks

import hullfit
from hullfit.sklearn import SetRegressor

pytestmark = pytest.mark.filterwarnings("ignore:.*training")


@pytest.fixture
def plane():
    """y = 2a − b + 1, within 0.1."""
    random = np.random.default_rng(1)
    X = random.uniform(-1, 1, (60, 2))
    return X, X @ [2, -1] + 1 + random.uniform(-0.1, 0.1, 60)


@pytest.mark.filterwarnings("ignore::hullfit.HullfitWarning")
@pytest.mark.parametrize("regressor", [SetRegressor(), SetRegressor(0.1, on_conflict="widen")])
def test_it_passes_the_estimator_checks(regressor):
    estimator_checks.check_estimator(regressor)
    estimator_checks.check_dataframe_column_names_consistency("SetRegressor", regressor)


@pytest.mark.parametrize("fit_intercept", [True, False])
def test_its_intervals_are_those_of_linear_programs(plane, fit_intercept):
    X, y = plane[0], plane[1] - (not fit_intercept)
    regressor = SetRegressor(0.1, fit_intercept=fit_intercept).fit(X, y)
    rows = np.c_[X, np.ones(len(X))]
    limits = [(None, None)] * 2 + [(None, None) if fit_intercept else (0, 0)]

    def ends(c):
        sides = np.r_[rows, -rows], np.r_[y + 0.1, 0.1 - y]
        return np.array([sign * linprog(sign * c, *sides, bounds=limits).fun for sign in (1, -1)])

    found = np.r_[regressor.coef_interval_, [regressor.intercept_interval_]]
    assert found == pytest.approx(np.array([ends(axis) for axis in np.eye(3)]))
    bands = np.array([ends(row) for row in rows[:3]])
    assert regressor.predict_interval(X[:3], noise_free=True) == pytest.approx(bands)
    assert regressor.predict_interval(X[:3]) == pytest.approx(bands + [-0.1, 0.1])
    assert np.abs(regressor.predict(X) - y).max() <= 0.1 + 1e-12


def test_by_default_it_is_least_squares_with_intervals_that_hold(plane):
    regressor = SetRegressor().fit(*plane)
    assert regressor.coef_ == pytest.approx(LinearRegression().fit(*plane).coef_)
    assert (regressor.coef_interval_[:, 0] < [2, -1]).all()
    assert (regressor.coef_interval_[:, 1] > [2, -1]).all()
    with pytest.raises(ValueError, match="n_samples=3 is too few"):
        regressor.fit(plane[0][:3], plane[1][:3])


def test_a_refuted_bound_is_never_widened_unasked(plane):
    X, y = plane
    regressor = SetRegressor(0.1).fit(X, y)
    y[7] += 1
    with pytest.raises(ValueError, match=r"within bound=0.1: the samples .*\b7\b.* conflict"):
        regressor.fit(X, y)
    with pytest.raises(NotFittedError):
        regressor.predict(X)
    with pytest.warns(hullfit.HullfitWarning, match="refute bound=0.1"):
        widened = clone(regressor).set_params(on_conflict="widen").fit(X, y)
    assert widened.bound_ == SetRegressor().fit(X, y).bound_ > 0.4
    assert regressor.set_params(outliers=1).fit(X, y).coef_ == pytest.approx([2, -1], abs=0.05)


def test_in_a_pipeline_and_a_search_with_named_features(plane):
    X, y = pd.DataFrame(plane[0], columns=["y", "flow (l/s)"]), plane[1]
    pipeline = make_pipeline(PolynomialFeatures(include_bias=False), SetRegressor())
    pipeline[0].set_output(transform="pandas")
    search = GridSearchCV(pipeline, {"setregressor__bound": [0.01, 0.1]}, cv=3)
    with pytest.warns(FitFailedWarning, match="no linear model fits"):
        best = search.fit(X, y).best_estimator_
    assert best[-1].bound_ == 0.1 and best[-1].feature_names_in_[-1] == "flow (l/s)^2"
    points, bands = best.predict(X, return_interval=True)
    for inside in (points, y):
        assert ((bands[:, 0] <= inside) & (inside <= bands[:, 1])).all()
    with pytest.raises(ValueError, match="feature names"):
        SetRegressor().fit(X, y).predict_interval(X.iloc[:, ::-1])


def test_dependent_features_leave_coefficients_open_but_not_predictions():
    groups, y = [["a"], ["b"]] * 2, [1, 5, 1.1, 5.1]
    pipeline = make_pipeline(OneHotEncoder(sparse_output=False), SetRegressor(0.1))
    with pytest.warns(hullfit.HullfitWarning, match="unbounded"):
        points, bands = pipeline.fit(groups, y).predict(groups[:2], return_interval=True)
    assert np.isinf(pipeline[-1].coef_interval_).all()
    assert points == pytest.approx([1.05, 5.05])
    assert bands == pytest.approx(np.array([[0.9, 1.2], [4.9, 5.2]]))
