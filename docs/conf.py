"""Settings for the manual: sphinx-build -W docs build/site"""

import pyprolate

project = "pyprolate"
release = pyprolate.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

default_role = "code"
add_module_names = False
autodoc_default_options = {"members": True, "inherited-members": "BaseException, tuple"}
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"  # the docstrings give the types
numpydoc_show_class_members = False

html_theme = "furo"
html_title = "pyprolate"
html_show_copyright = False
