# The dependencies in pyproject.toml, for conda: conda env create -f environment.yml
name: scheme-review
channels: [conda-forge]
dependencies:
  - python>=3.11
  - pip
  - pip:
      - click>=8.1
      - duckdb>=1.4.4
      - fonttools>=4.50
      - ipykernel>=7.4
      - jinja2>=3.1
      - jupyter>=1.1
      - jupyter-client>=8.10
      - jupyter-core>=5.7
      - jupyter-server>=2.14
      - latex2mathml>=3.77
      - markdown-it-py>=3
      - matplotlib>=3.10.9
      - nbconvert>=7.16
      - numpy>=2.0.2
      - pandas>=3.1
      - papermill>=2.6
      - pillow>=10
      - psutil>=5.9.4
      - pydantic>=2.9
      - python-calamine>=0.4
      - ruamel.yaml>=0.18
      - tornado>=6.5.7
      - tqdm>=4.66
      - typst>=0.15; sys_platform != 'win32' or platform_machine != 'ARM64'
      - xlrd>=2
      - xlsxwriter>=3.2
      - -e .
