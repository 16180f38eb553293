format: jb-book
root: index
chapters:
  - file: toy/simulated
  - file: toy/recorded
  - file: toy/mixed
  - file: teaching
  - file: glossary
