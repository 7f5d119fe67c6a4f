title: PHODCOS
author: the phodcos_core contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, ".*", "**/.ipynb_checkpoints", build, dist, node_modules]

execute:
  execute_notebooks: cache # which book/_ext/phodcos_chapters.py fills
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

sphinx:
  local_extensions:
    phodcos_downloads: book/_ext
    phodcos_chapters: book/_ext
    phodcos_site: book/_ext
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
  config:
    autodoc_member_order: bysource
    autodoc_preserve_defaults: true
    autodoc_typehints: none
    default_role: literal
    html_context: { default_mode: auto }
    html_static_path: [book/_static]
    html_css_files: [phodcos.css]
    html_search_scorer: book/_ext/search_scorer.js
    html_theme_options:
      home_page_in_toc: true
      navbar_persistent: [] # or the search bar appears twice
      use_download_button: true
    mathjax3_config: { options: { menuOptions: { settings: { inTabOrder: false } } } }
    myst_heading_anchors: 3
    myst_heading_slug_func: phodcos_site.heading_anchor
    napoleon_use_rtype: false
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_ipywidgets_js: {}
    nb_merge_streams: true
    pages_that_need_a_clone: [book/reference/limits, book/reference/speed] # they run benchmarks/
