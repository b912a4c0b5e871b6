"""Pictures of systems and their answers.

The drawing functions need matplotlib, which the `plot` extra installs. Each draws on `ax`, or on a
new pyplot figure, and returns the axes. `to_dot` needs nothing.

>>> from bipartite import BipartiteSystem
>>> to_dot(BipartiteSystem([[3]], [[2]])).splitlines()[0]
'digraph system {'
"""

from bipartite.plot._diagram import to_dot
from bipartite.plot._gantt import gantt
from bipartite.plot._graph import event_graph, graph
from bipartite.plot._latin import latin_pair
from bipartite.plot._parametric import parametric
from bipartite.plot._polynomial import polynomial
from bipartite.plot._sets import cone, eigenvectors
from bipartite.plot._trajectories import trajectories

__all__ = [
    "cone",
    "eigenvectors",
    "event_graph",
    "gantt",
    "graph",
    "latin_pair",
    "parametric",
    "polynomial",
    "to_dot",
    "trajectories",
]
