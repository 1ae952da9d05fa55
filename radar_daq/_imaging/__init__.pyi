from ._calibrated import calibration_path as calibration_path
from ._compare import compare as compare
from ._movie import make_movie as make_movie
from ._pipeline import AnyRecipe as AnyRecipe, Changes as Changes, load_history as load_history
from ._pipeline import load_recipe as load_recipe, make_image as make_image
from ._pipeline import picture_path as picture_path, recipe_for as recipe_for
from ._trials import Trial as Trial
