site_name: portfolio
use_directory_urls: false  # so that the site opens from a folder
hooks: [docs/hooks.py]
exclude_docs: |
  hooks.py
  __pycache__/

theme:
  name: material
  font: false  # the site loads nothing from the network
  features: [navigation.sections, navigation.footer, content.code.copy]

# `make docs` is strict, so each warning fails it.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc: {permalink: true}
  - pymdownx.superfences
  - pymdownx.snippets: {base_path: !relative $config_dir, check_paths: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: null
            preload_modules: [solver_core]
            filters: ["!^_", "^__init__$"]
            merge_init_into_class: true
            show_if_no_docstring: true
            show_root_heading: true
            show_root_full_path: false
            show_signature_annotations: true
            show_source: false

nav:
  - index.md
  - Start:
      - start/first-experiment.md
      - start/tutorial.md
  - How to:
      - how-to/configs.md
      - how-to/instances.md
      - how-to/minizinc.md
      - how-to/report.md
      - how-to/replay.md
      - how-to/learning.md
      - how-to/cluster.md
      - how-to/start-a-cluster.md
      - how-to/race.md
      - how-to/outside-solvers.md
      - how-to/tables.md
      - how-to/python.md
      - how-to/modelling.md
      - how-to/extending.md
  - Reference:
      - reference/commands.md
      - reference/config-keys.md
      - reference/catalogue.md
      - reference/problems.md
      - reference/industrial.md
      - reference/propagators.md
      - reference/searches.md
      - reference/results.md
      - Python API: reference/api.md
      - Modelling API: reference/api-modelling.md
      - Plug-in API: reference/api-plugins.md
  - Explanation:
      - explanation/method.md
      - explanation/architecture.md
      - explanation/performance.md
      - explanation/findings.md
