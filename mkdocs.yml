site_name: smsc-mip
site_description: Submodular maximisation under submodular cover, with a proof of how good the answer is
use_directory_urls: false  # so that site/index.html opens without a server
exclude_docs: |
  /*.py
  /images/*.py
  __pycache__/
not_in_nav: |
  /models/*/
  /solvers/
  /benchmarks/
hooks: [docs/hooks.py]
watch: [smsc_mip, models, CONTRIBUTING.md]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the reader's own fonts: the site fetches nothing
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: teal}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: teal}

markdown_extensions:
  - md_in_html
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # The anchors that Markdown viewers make, so that one link serves both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 2
            # Results show what they inherit. What objectives inherit is shown once, on Objective.
            inherited_members: [gap, partial, save, summary, to_csv, to_dict, to_frame, to_json]
            line_length: 88
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true

nav:
  - Getting started:
      - Overview: index.md
      - getting-started.md
      - glossary.md
  - Guides:
      - modeller.md
      - benchmarker.md
      - teacher.md
      - planning.md
      - The lesson: lesson.md
      - models/README.md
  - Explanations:
      - choosing.md
      - guarantees.md
      - solvers.md
      - presolve.md
      - benchmarks.md
      - paper.md
      - architecture.md
      - CONTRIBUTING.md
  - Reference:
      - By topic:
          - solving.md
          - questions.md
          - objectives.md
          - data.md
          - model.md
          - extending.md
          - problem-files.md
          - command-line.md
          - bench.md
      - By Python name:
          - reference/solving.md
          - reference/objectives.md
          - reference/results.md
          - reference/models.md
          - reference/files.md
          - reference/plots.md
          - reference/bench.md
          - reference/instances.md
          - reference/errors.md
