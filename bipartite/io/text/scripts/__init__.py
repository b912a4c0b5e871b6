"""Scripts, which are parsed and never run. `reader` states the rule by which they are read.

| step | in |
|---|---|
| tell the language, and find its comments and strings | `languages`, `comments` |
| split the code into statements, and find what they assign | `statements`, `assignments` |
| the same for Python and Sage | `python` |
| give each name its value | `reader` |
| evaluate a matrix | `constructors`, `brackets` |
"""
