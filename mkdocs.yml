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
extra_css: [site.css]
extra:
  polyfills: [search/from_disk.js] # Written by the hooks.
markdown_extensions: [tables, pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            show_root_heading: true
            heading_level: 3
            show_source: false
            separate_signature: true
            merge_init_into_class: true
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warnings: false}
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Replicate: [running.md, data.md, sources.md, cluster.md, upgrading.md]
  - Results: [verdicts.md, years-since.md, scorecard.md, differences.md, exhibits.md, beyond.md, benchmarks.md]
  - Your own question: [tutorial.md, scenarios.md, estimate.md, own-data.md, counties.md, trade.md, history.md, climate.md, studies.md, own-model.md]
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
      - equation-index.md
  - The code: [architecture.md, reference.md, commands.md, older-flags.md, contributing.md]
