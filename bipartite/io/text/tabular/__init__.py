"""Matrices without brackets: in delimited text, in a console's output and in sheets.

Start in `layout`, which takes a file through these steps:

1. `cells` splits the text into a grid of cells.
2. `by_labels` looks for a header and a column with the same labels, which mark out one matrix.
3. Failing that, `rows` tells the rows of matrices from the titles between them,
4. and `columns` tells each matrix's entries from its header, its labels and its remarks.
5. `blocks` reads the entries of the rows and columns that were found.

`labels` holds what these steps know about words, and matches the labels of rows and columns.
"""
