title: Brain connectivity in MEG and EEG
author: The meegfc authors
copyright: "2026"

# `meegfc book` executes the chapters, so that each runs once and in parallel.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

bibtex_bibfiles: [references.bib]

# Jupyter Book's default is its own repository.
repository:
  url: ""

html:
  extra_footer: Text and figures are under CC BY 4.0, and code is under the BSD 3-Clause licence.

sphinx:
  recursive_update: true
  config:
    # The whole list, so as to leave out Thebe, whose script throws an error on every page.
    extensions:
      - jupyter_book
      - meegfc_book.glossary_links
      - myst_nb
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinx-mathjax-offline
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinxcontrib.bibtex
    language: en
    myst_heading_anchors: 3
    myst_footnote_transition: false
    nb_merge_streams: true
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    # MyST looks for a citation's footnote before the bibliography has made it.
    suppress_warnings: [myst.domains, myst.footnote]
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    html_theme_options:
      navbar_persistent: []  # a second search box
      use_fullscreen_button: false
    mathjax3_config:
      tex:
        packages:
          "[-]": [noundefined]  # so that an unknown macro is an error, which the site checks find
    # The docstrings give types with their shapes and units, as prose that needs no links.
    autodoc_typehints: none
    autodoc_member_order: bysource
    toc_object_entries_show_parents: hide
    napoleon_google_docstring: false
    napoleon_use_param: false
    napoleon_use_rtype: false
    default_role: code
    # Linking to other libraries' objects would need their inventories from the network.
    nitpick_ignore_regex:
      - ["py:.*", "(?!meegfc).*"]
