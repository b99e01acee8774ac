"""Darcy's friction factor in full pipes."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

GRAVITY = 9.81


def colebrook(reynolds: ArrayLike, relative_roughness: ArrayLike) -> NDArray[np.float64]:
    """λ from Colebrook-White, 1/√λ = −2·log₁₀(ε/(3.71·D) + 2.51/(Re·√λ)), for Re ≥ 100. Newton on 1/√λ."""
    rough = np.asarray(relative_roughness, dtype=float) / 3.71
    # With x = scale/√λ the equation reads x + ln(rough + viscous·x) = 0.
    scale = np.log(10) / 2
    viscous = 2.51 / scale / np.asarray(reynolds, dtype=float)
    x = -np.log(rough + 7 * viscous)
    for _ in range(4):
        inner = rough + viscous * x
        x = x - (x + np.log(inner)) * inner / (inner + viscous)
    return (scale / x) ** 2


def friction_factor(reynolds: ArrayLike, relative_roughness: ArrayLike) -> NDArray[np.float64]:
    """The larger of Colebrook-White and 64/Re, for Re > 0: continuous from laminar to turbulent flow.

    Colebrook is held at Re = 100 below that, or it would win again under Re ≈ 0.1.
    """
    reynolds = np.asarray(reynolds, dtype=float)
    return np.maximum(colebrook(np.maximum(reynolds, 100), relative_roughness), 64 / reynolds)
