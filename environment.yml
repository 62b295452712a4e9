# For conda. The packages are listed once, in pyproject.toml; `run.py` uses the locked versions.
name: tailcheck
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -e .[book,dask,dev]
