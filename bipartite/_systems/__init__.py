"""The kinds of system. Each is a few tropical matrices behind `System`."""
