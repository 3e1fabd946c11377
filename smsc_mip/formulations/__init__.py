"""Objectives as Pyomo blocks, each with its cut separator. No solver is named here."""

from smsc_mip.formulations.registry import Cuts, Formulation, formulation

__all__ = ["Cuts", "Formulation", "formulation"]
