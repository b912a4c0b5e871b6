"""What has nothing to do with algebra: kernels, threads, machine integers, progress and Ctrl-C.

Start with `kernel`, which runs one function either as plain Python or as machine code.
"""
