# conda env create -f environment.yml
# The dependencies are those of pyproject.toml, at the versions in constraints.txt.
name: broodbook
channels: [conda-forge]
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .
