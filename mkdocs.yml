site_name: semiring-bipartite
strict: true
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start here:
      - Overview: index.md
      - tutorial.md
  - How to:
      - systems.md
      - timed.md
      - all-solutions.md
      - latin.md
      - separated.md
      - maps.md
      - symbolic.md
      - parameters.md
      - semirings.md
      - semifields.md
      - pictures.md
      - extending.md
  - Reference:
      - matrices.md
      - linear-algebra.md
      - polynomials.md
      - files.md
      - commands.md
      - performance.md
      - Every public name: reference.md
      - contributing.md
  - Theory:
      - mathematics.md
      - solver.md
exclude_docs: |
  fences.py
  __pycache__/
extra_css: [tables.css]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [docs/fences.py]
            show_root_heading: true
            show_source: false
            show_bases: false
            show_if_no_docstring: true
            inherited_members: true
            merge_init_into_class: true
            show_signature_annotations: true
            filters: ["!^_"]
