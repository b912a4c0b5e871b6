"""numba's side of a kernel, which is imported on first need. Start with `compiler`."""
