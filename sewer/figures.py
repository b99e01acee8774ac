"""Moved to `sewer.presentation.figures`. This path stays for programs that import it."""

from sewer.presentation.figures import CENTRED as CENTRED
from sewer.presentation.figures import CHARACTER_IN as CHARACTER_IN
from sewer.presentation.figures import EARTH as EARTH
from sewer.presentation.figures import LEAST_DROP_SHOWN_M as LEAST_DROP_SHOWN_M
from sewer.presentation.figures import LINE_IN as LINE_IN
from sewer.presentation.figures import MARGIN_IN as MARGIN_IN
from sewer.presentation.figures import PROFILE_HEIGHT_IN as PROFILE_HEIGHT_IN
from sewer.presentation.figures import SMALL_PT as SMALL_PT
from sewer.presentation.figures import SOIL as SOIL
from sewer.presentation.figures import SURFACE as SURFACE
from sewer.presentation.figures import TITLES_IN as TITLES_IN
from sewer.presentation.figures import Manhole as Manhole
from sewer.presentation.figures import Span as Span
from sewer.presentation.figures import long_section as long_section
from sewer.presentation.figures import rating_curve as rating_curve
from sewer.presentation.figures import wetted_section as wetted_section
