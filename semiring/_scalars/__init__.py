"""The semiring protocols, and the scalars that implement them."""
