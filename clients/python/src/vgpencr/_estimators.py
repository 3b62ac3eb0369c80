"""scikit-learn estimators."""

import inspect
import json
import os
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from pandas.api import types
from scipy import sparse
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.utils import check_array, check_consistent_length, column_or_1d
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted

from ._arguments import in_sequence
from ._diagnostics import VgpencrError, warn
from ._frames import label
from ._jobs import cv
from ._tables import in_pandas

E = TypeVar("E", bound="GroupSelector")

# scikit-learn 1.6 renamed it.
FINITE_KEYWORD = "ensure_all_finite" if "ensure_all_finite" in inspect.signature(check_array).parameters else "force_all_finite"


class GroupSelector(BaseEstimator):
    """Selects groups of columns, with lambda picked by cross-validation within the training rows.

    Parameters
    ----------
    groups
        The group of each column, or a mapping or a Series from a data frame's columns to groups. A column with none is a group of
        its own.
    keep
        Columns that are never dropped, by name or by position.
    fold_by
        A column of X, by name or by position, that says which rows belong together, such as a family's. They share a fold, and the
        column is no predictor. Or give those labels to ``fit`` as its ``groups``.
    missing
        ``"indicator"`` keeps rows with NaN, and marks what they lack. By default NaN is refused.
    prior, folds, repeats, rule, seed
        As the program's options. ``None`` is its default.
    n_jobs
        The fits to run at once. By default, as many as there are cores.
    options
        Any other keywords of ``vgpencr.cv``, such as ``{"out": "results", "listen": "127.0.0.1:7100"}``. None may repeat a parameter.

    Attributes
    ----------
    coef_, intercept_
        In the data's units and the order of its columns. A categorical has a coefficient for each level but the first.
    missing_coef_
        For each column of X, what it adds where it is NaN, beside its coefficient times its mean. A categorical has a last level instead.
    selected_groups_, lambda_
        The model's groups and its penalty.
    result_
        The ``Fit``, with the selection frequencies, the error curve and the report.
    """

    # With metadata routing, the `groups` that a splitter gets reach `fit` too, unless the user turns that off.
    __metadata_request__fit = {"groups": True}

    # An estimator that an earlier release pickled lacks these parameters.
    fold_by: str | int | None = None
    missing: str | None = None

    def __init__(
        self, groups: "Sequence[Any] | NDArray[Any] | Mapping[str, Any] | pd.Series | None" = None, *,
        keep: Sequence[str | int] | None = None, prior: str | None = None, folds: int | None = None, repeats: int | None = None,
        rule: str | None = None, seed: int | None = None, n_jobs: int | None = None, options: Mapping[str, Any] | None = None,
        fold_by: str | int | None = None, missing: str | None = None,
    ) -> None:
        self.groups = groups
        self.keep = keep
        self.prior = prior
        self.folds = folds
        self.repeats = repeats
        self.rule = rule
        self.seed = seed
        self.n_jobs = n_jobs
        self.options = options
        self.fold_by = fold_by
        self.missing = missing

    def _fit(self: E, X: Any, y: NDArray[Any], sample_weight: ArrayLike | None, groups: ArrayLike | None, family: str) -> E:
        for earlier in ("result_", "feature_names_in_"):
            self.__dict__.pop(earlier, None)
        original = in_pandas(X)
        if (names := feature_names(original)) is not None:
            self.feature_names_in_ = np.asarray(names, dtype=object)
        X = checked(original, least_rows=2, allows_nan=self._allows_nan())
        check_consistent_length(X, y)
        weights = None if sample_weight is None else np.asarray(sample_weight, dtype=np.float64)
        if weights is not None and not weights.any():
            raise VgpencrError("Every weight in `sample_weight` is zero, so there is nothing to fit.", "nothing-to-fit")
        self.n_features_in_: int = X.shape[1]
        columns = self._columns()
        response = "y"
        while response in columns:
            response += "_"
        table, options = as_table(X, columns)
        table[response] = y
        if isinstance(original, pd.DataFrame):
            table.index = original.index
        options.update(
            family=family, groups=self._group_map(original), prior=self.prior, folds=self.folds, repeats=self.repeats, rule=self.rule,
            seed=self.seed, slots=None if self.n_jobs == -1 else self.n_jobs, progress=False, weights=weights,
            fold_by=self._fold_labels(groups), missing=self.missing)
        given = {option: value for option, value in options.items() if value is not None}
        self._check_options(given)
        self.result_ = cv(f"{response} ~ {self._kept_terms()}.", table, **{**given, **(self.options or {})})
        self.lambda_: float = self.result_.summary["lambda"]
        self.selected_groups_: list[str] = self.result_.summary["selected"]
        self._intercept, self._coefficients = by_column(self.result_.model or "", columns, self._fold_column())
        self.missing_coef_ = of_markers(self.result_.model or "", columns)
        return self

    def _predict(self, X: Any, scale: str) -> NDArray[np.float64]:
        check_is_fitted(self, "result_")
        X, columns = in_pandas(X), self._columns()
        self._check_names(feature_names(X))
        X = checked(X, least_rows=1, allows_nan=self._allows_nan())
        if X.shape[1] != len(columns):
            message = f"X has {X.shape[1]} features, but {type(self).__name__} is expecting {len(columns)} features as input."
            raise VgpencrError(message, "unknown-column")
        table, options = as_table(X, columns)
        return np.array(self.result_.predict(table, type=scale, **options)["prediction"], dtype=np.float64)

    def _columns(self) -> list[str]:
        return list(getattr(self, "feature_names_in_", [f"x{place}" for place in range(self.n_features_in_)]))

    def _name_of(self, column: Any, parameter: str) -> str:
        columns = self._columns()
        if column not in columns and label(column) not in map(str, range(len(columns))):
            message = f"`{parameter}` has {column!r}, which is neither the name nor the position of a column."
            raise VgpencrError(message, "unknown-column")
        return column if isinstance(column, str) else columns[int(column)]

    def _allows_nan(self) -> bool:
        return "indicator" in (self.missing, self.options.get("missing") if isinstance(self.options, Mapping) else None)

    def _fold_column(self) -> str | None:
        if self.fold_by is not None and not np.isscalar(self.fold_by):
            raise VgpencrError("`fold_by` names a column of X. Give labels for the rows to fit(), as its `groups`.", "bad-folds")
        return None if self.fold_by is None else self._name_of(self.fold_by, "fold_by")

    def _fold_labels(self, groups: Any) -> Any:
        if groups is None:
            return self._fold_column()
        if self.fold_by is not None:
            raise VgpencrError("`fold_by` and the `groups` of fit() both say which rows share a fold. Give one of them.", "bad-folds")
        labels = np.asarray(groups)
        if pd.isna(labels).any():
            raise VgpencrError("The `groups` of fit() lack a label for some rows.", "missing-values")
        return labels

    def _check_options(self, given: Mapping[str, Any]) -> None:
        """A regressor may take another family, but a classifier's family and event are bound to ``classes_``."""
        settled = set(given) - {"progress", "family"} | ({"family", "event"} if isinstance(self, ClassifierMixin) else set())
        for option, value in (self.options or {}).items():
            if option in settled and not (np.isscalar(value) and value == given.get(option)):
                raise VgpencrError(f"`options` has `{option}`, which {type(self).__name__} sets from its own arguments. Leave it out.")

    def _check_names(self, names: list[str] | None) -> None:
        """The warnings are in scikit-learn's words, which users' filters match."""
        estimator = type(self).__name__
        if not hasattr(self, "feature_names_in_"):
            if names is not None:
                warn(f"X has feature names, but {estimator} was fitted without feature names", "columns-by-position")
        elif names is None:
            warn(f"X does not have valid feature names, but {estimator} was fitted with feature names", "columns-by-position")
        elif names != self._columns():
            raise VgpencrError("The feature names should match those that were passed during fit, in their order.", "unknown-column")

    def _group_map(self, X: Any) -> Any:
        groups, columns = in_pandas(self.groups), self._columns()
        if groups is None or isinstance(groups, (pd.DataFrame, str, os.PathLike)):
            return groups
        if isinstance(groups, (Mapping, pd.Series)):
            ours = dict(zip(X.columns if isinstance(X, pd.DataFrame) else columns, columns))
            keys = list(groups.keys())
            if isinstance(groups, Mapping) or all(key in ours for key in keys):
                return pd.Series([group for _, group in groups.items()], [ours.get(key, label(key)) for key in keys], dtype=object)
            # Only the default index says nothing about the columns.
            if keys != list(range(len(keys))):
                stray = next(key for key in keys if key not in ours)
                message = f"The index of `groups` has {stray!r}, which names no column of X. To match by position, give its .to_numpy()."
                raise VgpencrError(message, "bad-groups")
        if np.shape(groups) != (len(columns),):
            raise VgpencrError(f"`groups` must name a group for each of the {len(columns)} columns of X.", "bad-groups")
        return {column: group for column, group in zip(columns, in_sequence("groups", groups)) if column != self._fold_column()}

    def _kept_terms(self) -> str:
        kept: list[Any] = [] if self.keep is None else [self.keep] if isinstance(self.keep, (str, int)) else list(self.keep)
        names = [self._name_of(column, "keep") for column in kept]
        return "".join("keep(`" + name.replace("\\", "\\\\").replace("`", "\\`") + "`) + " for name in names)

    def __sklearn_tags__(self) -> Any:
        """From scikit-learn 1.6 on."""
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self._allows_nan()
        return tags

    def _more_tags(self) -> dict[str, Any]:
        return {"allow_nan": self._allows_nan()}


class VGPenCRRegressor(RegressorMixin, GroupSelector):
    __doc__ = f"Linear regression. {GroupSelector.__doc__}"

    def fit(self, X: Any, y: ArrayLike, sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None) -> "VGPenCRRegressor":
        """Rows with the same label in ``groups``, such as a family's, share a fold."""
        check_alignment(X, y=y, sample_weight=sample_weight, groups=groups)
        self._fit(X, target(y).astype(np.float64), sample_weight, groups, "gaussian")
        self.intercept_, self.coef_ = self._intercept, self._coefficients
        return self

    def predict(self, X: Any) -> NDArray[np.float64]:
        return self._predict(X, "response")


class VGPenCRClassifier(ClassifierMixin, GroupSelector):
    __doc__ = f"Logistic regression for two classes, of which the second in ``classes_`` is the event. {GroupSelector.__doc__}"

    def fit(self, X: Any, y: ArrayLike, sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None) -> "VGPenCRClassifier":
        """Rows with the same label in ``groups``, such as a family's, share a fold."""
        check_alignment(X, y=y, sample_weight=sample_weight, groups=groups)
        labels = target(y)
        check_classification_targets(labels)
        classes, events = np.unique(labels, return_inverse=True)
        if len(classes) != 2:
            found = "1 class" if len(classes) == 1 else f"{len(classes)} classes"
            raise VgpencrError(f"Only binary classification is supported, and y has {found}.", "bad-response")
        if (weights := np.asarray(sample_weight)).shape == events.shape and len(np.unique(events[weights != 0])) < 2:
            raise VgpencrError("Both classes need a weight above zero in `sample_weight`.", "bad-response")
        self._fit(X, events, sample_weight, groups, "binomial")
        self.classes_ = classes
        self.intercept_, self.coef_ = np.array([self._intercept]), self._coefficients[np.newaxis]
        return self

    def decision_function(self, X: Any) -> NDArray[np.float64]:
        """The log odds of the event."""
        return self._predict(X, "link")

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        event = self._predict(X, "response")
        return np.column_stack([1 - event, event])

    def predict(self, X: Any) -> NDArray[Any]:
        is_event = self.decision_function(X) > 0
        return np.asarray(self.classes_[is_event.astype(int)])

    def _more_tags(self) -> dict[str, Any]:
        reason = "The check also shuffles the rows, which changes the folds and so lambda."
        return {"binary_only": True, "_xfail_checks": {"check_sample_weights_invariance": reason}}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags


def feature_names(X: Any) -> list[str] | None:
    names = list(getattr(X, "columns", [None]))
    are_texts = {isinstance(name, str) for name in names}
    if len(are_texts) > 1:
        raise VgpencrError("Only some of the column names of X are strings. Convert them, as by X.columns = X.columns.astype(str).")
    return None if False in are_texts else names


def check_alignment(X: Any, **per_row: Any) -> None:
    """scikit-learn matches rows by position, which is in doubt where an index has the same labels in another order."""
    for name, values in per_row.items():
        if isinstance(X, pd.DataFrame) and isinstance(values, (pd.Series, pd.DataFrame)) and not values.index.equals(X.index):
            if set(values.index) == set(X.index) and len(values) == len(X):
                raise VgpencrError(f"`{name}` has the index of X in another order. Align it, or give its .to_numpy().")


def checked(X: Any, least_rows: int, allows_nan: bool) -> Any:
    """Missing values are refused unless they are to be marked, as a row that was dropped could not be scored."""
    if isinstance(X, pd.DataFrame) and not all(map(types.is_numeric_dtype, X.dtypes)):
        if not allows_nan and X.isna().any(axis=None):
            raise VgpencrError('X contains NaN. Give missing="indicator", or use vgpencr.cv(), which drops such rows.', "missing-values")
        return X
    finite = {FINITE_KEYWORD: "allow-nan" if allows_nan else True}
    return check_array(X, accept_sparse="csc", dtype=np.float64, ensure_min_samples=least_rows, **finite)


def target(y: ArrayLike | None) -> NDArray[Any]:
    if y is None:
        raise VgpencrError("This estimator requires y to be passed, but the target y is None.")
    return np.asarray(check_array(column_or_1d(y, warn=True), ensure_2d=False, dtype=None))


def as_table(X: Any, columns: list[str]) -> tuple[pd.DataFrame, dict[str, Any]]:
    """With the options that bring in a sparse matrix."""
    if sparse.issparse(X):
        return pd.DataFrame(index=range(X.shape[0])), {"matrix": X, "matrix_names": columns}
    return pd.DataFrame(X).set_axis(columns, axis="columns").copy(deep=False), {}


def by_column(model_json: str, columns: list[str], fold_column: str | None) -> tuple[float, NDArray[np.float64]]:
    """A model's intercept and coefficients. It lists them by group, and a group's columns need not be neighbours in X."""
    model = json.loads(model_json)
    parts = {} if fold_column is None else {unicodedata.normalize("NFC", fold_column): np.zeros(1)}
    for group in model["groups"]:
        coefficients = iter(group["coefficients"])
        for (place,) in group["terms"]:
            feature = model["features"][place]
            if feature.get("marks_missing"):
                break
            width = len(feature["levels"]) - 1 if "levels" in feature else 1
            column = unicodedata.normalize("NFC", feature["input"][0]["column"])
            # A column in several groups has a copy in each.
            parts[column] = parts.get(column, np.zeros(width)) + [next(coefficients) for _ in range(width)]
    # The model of a wide sparse matrix lists only the columns that it uses.
    unlisted = np.zeros(1 if "left_out" in model else 0)
    ordered = [value for column in columns for value in parts.get(unicodedata.normalize("NFC", column), unlisted)]
    return float(model["intercept"]), np.array(ordered, dtype=np.float64)


def of_markers(model_json: str, columns: list[str]) -> NDArray[np.float64]:
    """The coefficient of each column's indicator, or 0. A group lists its indicators last."""
    model = json.loads(model_json)
    sums = dict.fromkeys((unicodedata.normalize("NFC", column) for column in columns), 0.0)
    for group in model["groups"]:
        for (place,), coefficient in zip(reversed(group["terms"]), reversed(group["coefficients"])):
            if (feature := model["features"][place]).get("marks_missing"):
                sums[unicodedata.normalize("NFC", feature["input"][0]["column"])] += coefficient
    return np.array(list(sums.values()))
