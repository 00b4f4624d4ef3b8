"""Plays a schedule through days on which things run late, as docs/delays.md describes."""

from hvcc_core.simulation.api import DEFAULT_DAYS, MOST_DAYS, outlook, simulate
from hvcc_core.simulation.outcome import Simulation

__all__ = ["DEFAULT_DAYS", "MOST_DAYS", "Simulation", "outlook", "simulate"]
