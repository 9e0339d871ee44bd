"""Typed text to exact values, by our own grammar."""
