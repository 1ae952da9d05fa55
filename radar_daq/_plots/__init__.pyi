from ._calibration_report import draw_report as draw_report
from ._comparison_sheet import Panel as Panel, draw_sheet as draw_sheet
from ._drawing import bitmap as bitmap
from ._image_picture import draw_picture as draw_picture
from ._movie_frames import draw_frames as draw_frames
from ._stabilise import centre as centre, stabilised as stabilised
from ._view import View as View, decibels as decibels, image_view as image_view
from ._view import profiles_of as profiles_of, profiles_view as profiles_view
from ._view import uncleaned_view as uncleaned_view
