"""Moved to `sewer.columns`. This path stays for programs that import it."""

from sewer.columns import BORE_RANGE as BORE_RANGE
from sewer.columns import NODES as NODES
from sewer.columns import OF_THE_PIPE as OF_THE_PIPE
from sewer.columns import PIPE_PRICES as PIPE_PRICES
from sewer.columns import REACHES as REACHES
from sewer.columns import SHAPES as SHAPES
from sewer.columns import STREETS as STREETS
from sewer.columns import STRICKLER_UNIT as STRICKLER_UNIT
