"""Equations with delays, constants and inputs, and timed event graphs. Start with `system`."""
