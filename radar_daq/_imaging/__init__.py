"""From recordings to image files, pictures, comparisons and movies.

Nothing is imported here, because every configuration holds a `_recipe.Recipe`, and reading one
should not load the numerical and plotting libraries.
"""
