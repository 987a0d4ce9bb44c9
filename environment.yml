# For conda users. A test keeps the list in step with pyproject.toml.
name: spatialeq
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - pip:
      - jinja2>=3.1
      - lazy-loader>=0.4
      - mapbox-vector-tile>=2.1
      - matplotlib>=3.9
      - netcdf4>=1.7
      - numba>=0.61
      - numpy>=2.0
      - openpyxl>=3.1
      - pandas>=3.0
      - pillow>=11
      - protobuf>=5.26
      - psutil>=6
      - pyarrow>=18
      - pycountry>=24
      - pydantic>=2.9
      - pyshp>=3
      - python-calamine>=0.4
      - pyyaml>=6
      - requests>=2.32
      - scipy>=1.14
      - shapely>=2.0.4
      - snakemake>=9.27,<9.28
      - snakemake-executor-plugin-slurm>=2.8
      - statsmodels>=0.14
      - threadpoolctl>=3.5
      - tqdm>=4.66
      - xarray>=2025.1
      - xlrd>=2.0
      - xlwt>=1.3
