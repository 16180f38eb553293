// This takes the place of the theme's 1.5 MB of icons as scripts. Its icon font draws the same ones.
