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
  - index.md
  - tutorial.md
  - matrices.md
  - linear-algebra.md
  - semirings.md
  - systems.md
  - timed.md
  - all-solutions.md
  - latin.md
  - symbolic.md
  - extending.md
  - files.md
  - commands.md
  - pictures.md
  - mathematics.md
  - performance.md
  - reference.md
  - contributing.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            show_root_heading: true
            show_source: false
            show_bases: false
            show_if_no_docstring: true
            inherited_members: true
            merge_init_into_class: true
            show_signature_annotations: true
            filters: ["!^_"]
