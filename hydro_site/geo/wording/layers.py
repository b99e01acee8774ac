"""The words for turning layers into tables."""

from typing import Any

from django.utils.translation import gettext_lazy as _

__all__ = ["MESSAGES"]

MESSAGES: dict[str, Any] = {
    "role_unknown": _("“%(role)s” is not something that a layer can be. Choose one of: %(roles)s."),
    "layer_unknown": _("There is no layer “%(layer)s”. The layers are: %(layers)s."),
    "layer_misfit": _(
        "The layer “%(layer)s” cannot be “%(role)s”. Pipes need lines, nodes and users need points, and a layer has "
        "one role."
    ),
    "too_many_rings": _("An outline has more than %(limit)s parts and holes. Simplify it."),
    "layer_used": _("%(role)s: from %(layers)s."),
    "lines_left_out": _(
        "The lines of the layer “%(layer)s” (%(count)s) were not taken for pipes. If they are, import again and "
        "choose that layer."
    ),
    "points_left_out": _(
        "The points of the layer “%(layer)s” (%(count)s) play no part. If they are nodes or users, import again and "
        "choose that layer."
    ),
    "polygons_left_out": _(
        "The polygons of the layer “%(layer)s” (%(count)s) seem to hold users or flows, and play no part. Import "
        "their centres as points, or put their values on the pipes."
    ),
    "areas_left_out": _(
        "The layer “%(layer)s” (%(count)s) looks like catchments, and plays no part. If rain runs off it into the "
        "sewer, import again and choose that layer."
    ),
    "areas_beneath": _(
        "These layers look like catchments, and here are only a background: %(layers)s. To give their areas to the "
        "reaches, import the file in the form."
    ),
    "areas_gone": _("Catchments that were exported and are not read from the file: %(count)s."),
    "areas_replaced": _("The file's catchments replace all those that the case had. Check that none is missing."),
    "areas_open": _("Lines among the catchments that are not closed, and were left out: %(count)s."),
    "areas_nested": _(
        "Catchments with one part inside another (%(count)s): %(ids)s. The inner part is taken for a hole, and its "
        "rain is not counted. If it is no hole, merge the parts and import again."
    ),
    "areas_in_metres": _("The catchments' areas in “%(header)s” are read as m², as their outlines show."),
    "areas_labelled": _("Catchments whose coefficient is read from a text inside them (%(count)s): %(ids)s."),
    "areas_inside": _("Catchments that drain to the one reach that runs inside them (%(count)s): %(ids)s."),
    "areas_longest": _(
        "Catchments with several reaches inside, given whole to the longest (%(count)s): %(ids)s. The reaches above "
        "it get none of that rain: check each, or divide the polygon."
    ),
    "areas_nearest": _("Catchments with no reach inside, given to the nearest (%(count)s): %(ids)s. Check each."),
    "areas_misnamed": _(
        "Catchments that name no reach, nor a node that one leaves, and were given one by their place (%(count)s): "
        "%(ids)s. Check each."
    ),
    "areas_divided": _("Catchments whose attribute fits several reaches, given to the first (%(count)s): %(ids)s."),
    "valves_left_out": _(
        "The valves of the layer “%(layer)s” (%(count)s) play no part, so each is taken as open. Mark the pipes "
        "that they shut."
    ),
    "pipes_lacking": _(
        "No layer was taken for the pipes. Choose one of lines, or choose them as a background. The layers are: "
        "%(layers)s."
    ),
    "only_polygons": _(
        "The file holds only polygons (%(layers)s), and pipes are lines. Export the pipes' centre lines, or choose "
        "the layers as a background."
    ),
    "nothing_drawn": _("The file holds no features. Export the layer again, with no filter or selection."),
    "lines_empty": _("None of the pipes has a length. Check the layer, its coordinate system and the tolerance."),
    "one_at_a_time": _("Only one terrain and one picture can be used at a time. Choose among: %(names)s."),
    "other_kind": _(
        "The file was exported from another kind of calculation: it has %(names)s. Open it from that form."
    ),
    "system_needed": _(
        "The file does not state its coordinate system. Give it (--crs on the command line), such as EPSG:3003, or "
        "“local” for a drawing in metres."
    ),
    "systems_mixed": _(
        "The network's layers are in different coordinate systems (%(layers)s). Export them all in one."
    ),
    "system_replaced": _("The coordinates were read in the system that you gave, and not in the file's %(system)s."),
    "attribute_unknown": _("No layer of that table has an attribute “%(header)s”. They have: %(headers)s."),
    "attribute_unit": _(
        "In the layer “%(layer)s”, “%(header)s” is in %(unit)s, which cannot be converted. Rename it, or set it aside."
    ),
    "length_far": _(
        "Lines whose stated length, which is used, is far from the drawn one: %(count)s (%(ids)s). Check its unit and"
        " the coordinate system."
    ),
    "unread_repeated": _(
        "Each piece of a split line repeats the attributes that were not read (%(headers)s). If one is a length or a "
        "load, divide it before you use it."
    ),
    "taken_apart": _("Features of several lines, taken apart: %(count)s (%(ids)s)."),
    "not_drawn": _("Pipes left out because they have no geometry: %(count)s (%(ids)s)."),
    "load_dropped": _("Empty or repeated lines whose users or flows were left out with them: %(count)s (%(ids)s)."),
    "twin_differs": _(
        "Lines left out as repeats, though their attributes differ: %(count)s (%(ids)s). They may be other pipes in "
        "the same trench."
    ),
    "link_broken": _(
        "The line “%(name)s” must run from one node to another, with nothing joined between. Draw it again."
    ),
    "names_repeated": _("Nodes numbered because they share a name: %(count)s (%(ids)s)."),
    "load_unattached": _(
        "Points with a demand or a supply that are not a node of any pipe: %(count)s (%(ids)s). Join them, or move "
        "their values to a node."
    ),
    "points_dropped": _("Points left out because they are not a node of any pipe: %(count)s (%(ids)s)."),
    "users_placed": _("Connections given to their nearest pipe: %(count)s, up to %(distance)s m away."),
    "users_far": _("Connections more than %(distance)s m from their pipe: %(count)s (%(ids)s)."),
    "users_counted": _("The connections state no users and no demand, so each was counted as one user."),
    "outfall_unknown": _(
        "The outfall “%(outfall)s” is neither a node's name nor an X Y within %(distance)s m of a node."
    ),
    "outfall_idle": _("Only a sewer has an outfall."),
    "slope_turned": _("Turned reaches whose slope was taken to fall in the new direction: %(count)s (%(ids)s)."),
    "heights_unused": _(
        "The heights of the geometry in %(ids)s were not taken for levels. Give levels as attributes, or give a "
        "terrain."
    ),
    "table_kept": _("The table “%(table)s” is still that of the network before. Check the names in it."),
    "beside_dropped": _("The earlier background or terrain was in another coordinate system. Import it again."),
}
