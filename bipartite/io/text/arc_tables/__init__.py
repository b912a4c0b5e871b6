"""Tables with one arc in each row, under a header such as `from,to,time,tokens`.

Start in `arcs`. It has `headers` find the columns, and `asides` the rows that are no arcs.
"""
