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
