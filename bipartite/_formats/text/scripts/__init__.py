"""Scripts: comments, statements, and the matrices and scalars that they set."""
