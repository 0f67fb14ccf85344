# Chapter numbers are part of each notebook's title, since they follow Kothapalli's book.
format: jb-book
root: book/preface
parts:
  - caption: Before you start
    chapters:
      - file: book/setup
      - file: book/notation
  - caption: Chapters
    chapters:
      - file: notebooks/01_introduction
      - file: notebooks/02_preliminaries
      - file: notebooks/03_decompositions
      - file: notebooks/04_connectivity
      - file: notebooks/05_more_connectivity
      - file: notebooks/06_shortest_paths
      - file: notebooks/07_metrics
      - file: notebooks/08_enumeration
      - file: notebooks/09_conclusions
  - caption: Case studies
    chapters:
      - file: notebooks/10_euler_meets_gpu
      - file: notebooks/11_dag_dfs
      - file: notebooks/12_cycle_basis
      - file: notebooks/13_beyond_one_device
  - caption: Exercises
    chapters:
      - glob: exercises/[0-9]*
      - file: exercises/cuda
  - caption: Using gpulib
    chapters:
      - file: book/data
      - file: book/ecosystem
      - file: docs/formats
      - file: docs/instructors
  - caption: Reference
    chapters:
      - file: book/glossary
      - file: book/errata
      - file: book/reference
        sections:
          - glob: book/api/*
      - file: book/bibliography
      - file: book/term-index
