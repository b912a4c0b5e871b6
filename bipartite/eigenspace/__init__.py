"""What follows from one eigenvector: all the others, the critical cycles, and timetables.

Start with `cells`. All of them work on `slack`, which is by how much each term loses.
"""
