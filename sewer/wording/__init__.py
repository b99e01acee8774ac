"""A sewer's result, checks and refusals in words."""

from sewer.wording.answers import (
    carries_flow,
    checks_adopted_pipe,
    network_answer,
    network_title,
    pipe_answer,
    system_of,
    verdict,
)
from sewer.wording.checks import CHECKS, slow_at_mean_flow
from sewer.wording.pipe import PIPE_CHECKS, PIPE_PROBLEMS
from sewer.wording.problems import PROBLEMS

__all__ = [
    "CHECKS",
    "PIPE_CHECKS",
    "PIPE_PROBLEMS",
    "PROBLEMS",
    "carries_flow",
    "checks_adopted_pipe",
    "network_answer",
    "network_title",
    "pipe_answer",
    "slow_at_mean_flow",
    "system_of",
    "verdict",
]
