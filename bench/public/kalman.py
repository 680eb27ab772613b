"""A peer for fills in time: a vector autoregression, fitted by expectation-maximisation to a series with gaps."""
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import solve

from .datasets import Array

ROUNDS = 5

# The least variance of a step and of a reading, which keeps dependent features from making a matrix singular.
JITTER = 1e-5


@dataclass(frozen=True)
class States:
    """The law of the state at each row. A state is the row and those before it, newest first."""

    means: Array
    covariances: Array


@dataclass(frozen=True)
class Autoregression:
    transition: Array
    noise: Array

    def predict(self, mean: Array, covariance: Array) -> tuple[Array, Array]:
        return self.transition @ mean, self.transition @ covariance @ self.transition.T + self.noise

    def filter(self, series: Array) -> States:
        size = len(self.transition)
        states = States(np.zeros((len(series), size)), np.zeros((len(series), size, size)))
        mean, covariance = np.zeros(size), np.identity(size)
        for row, values in enumerate(series):
            (read,) = np.nonzero(~np.isnan(values))
            across = covariance[read]
            weights = np.linalg.solve(across[:, read] + JITTER * np.identity(len(read)), across)
            states.means[row] = mean + (values[read] - mean[read]) @ weights
            posterior = covariance - across.T @ weights
            states.covariances[row] = 0.5 * (posterior + posterior.T)
            mean, covariance = self.predict(states.means[row], states.covariances[row])
        return states

    def smooth(self, states: States) -> Array:
        """Rauch, Tung and Striebel's pass, in place. Returns the summed covariances of each state with the last."""
        lagged = np.zeros_like(self.transition)
        floor = 1e-9 * np.identity(len(lagged))
        for row in reversed(range(1, len(states.means))):
            mean, covariance = self.predict(states.means[row - 1], states.covariances[row - 1])
            weights = np.linalg.solve(covariance + floor, self.transition @ states.covariances[row - 1])
            lagged += states.covariances[row] @ weights
            states.means[row - 1] += (states.means[row] - mean) @ weights
            states.covariances[row - 1] += weights.T @ (states.covariances[row] - covariance - floor) @ weights
        return lagged


def regress(states: States, lagged: Array, features: int) -> Autoregression:
    """The ridge regression of each row on the state before it, from their expected products."""
    past, present = states.means[:-1], states.means[1:, :features]
    past_past = past.T @ past + states.covariances[:-1].sum(axis=0)
    present_past = present.T @ past + lagged[:features]
    present_present = present.T @ present + states.covariances[1:, :features, :features].sum(axis=0)

    size = past.shape[1]
    model = Autoregression(np.eye(size, k=-features), np.zeros((size, size)))
    model.transition[:features] = solve(past_past + np.identity(size), present_past.T).T
    unexplained = present_present - model.transition[:features] @ present_past.T
    model.noise[:features, :features] = unexplained / len(states.means) + JITTER * np.identity(features)
    return model


def interpolated(series: Array) -> Array:
    return pd.DataFrame(series).interpolate(limit_direction='both').to_numpy()


def filtered_and_smoothed(series: Array) -> tuple[Array, Array]:
    """Estimates of a standardised series from its past, and from all of it. Both use a model of all of it."""
    rows, features = series.shape

    # A step costs the cube of the state's size, so wider series get fewer lags.
    lags = 1 + (features <= 30) + (features <= 13)
    guess = np.nan_to_num(interpolated(series))
    means = np.concatenate([np.roll(guess, lag, axis=0) for lag in range(lags)], axis=1)
    lagged = np.zeros((features * lags, features * lags))
    states = States(means, np.broadcast_to(lagged, (rows, *lagged.shape)))
    for _ in range(ROUNDS):
        model = regress(states, lagged, features)
        states = model.filter(series)
        filtered = states.means[:, :features].copy()
        lagged = model.smooth(states)
    return filtered, states.means[:, :features]
