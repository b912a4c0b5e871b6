"""What a system is, whatever its form: its quotients, its dominions and its normal form.

Start with `patterns`, which tells whether the finite terms alone ensure an eigenvalue.
"""
