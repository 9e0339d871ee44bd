"""Quantities, evaluation, transfer functions and steps. Imports nothing else from iirsym."""
