"""Proofs about real constants such as √2: their signs, and whether they are rational."""
