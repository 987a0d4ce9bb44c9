site_name: spatialeq
site_dir: build/site
use_directory_urls: false
exclude_docs: |
  /*.py
  __pycache__/
hooks: [docs/site_hooks.py]
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions: [tables, pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options: {show_root_heading: true, heading_level: 3, show_source: false, docstring_style: null}
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Replicate: [running.md, data.md, sources.md, cluster.md, upgrading.md]
  - Results: [scorecard.md, differences.md, exhibits.md, beyond.md, benchmarks.md]
  - Your own question: [tutorial.md, scenarios.md, estimate.md, own-data.md, counties.md]
  - The models:
      - cities.md
      - cities-method.md
      - capital.md
      - capital-extensions.md
      - growth.md
      - growth-own-data.md
      - housing.md
      - housing-method.md
      - equations.md
  - The code: [architecture.md, reference.md, contributing.md]
