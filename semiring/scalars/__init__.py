"""The shipped semirings, and what their scalars share.

Start with `tropical`, which has `MaxPlus` and `MinPlus`. `base` is their base class, `derived`
makes semirings from others, `machine` puts a user's on the kernels, and `laws` tests any.
"""
