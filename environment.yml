# From the top of the checkout: conda env create -f environment.yml && conda activate meegfc
# conda supplies the compiled libraries, and pip the rest of what pyproject.toml lists.
name: meegfc
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - h5py>=3.11
  - matplotlib-base>=3.9
  - netcdf4  # for mne-connectivity
  - numba>=0.62
  - numpy>=2.2
  - pandas>=2.3
  - scipy>=1.15.3
  - pip
  - pip:
      - mne-connectivity
      - --editable .[lab]
