"""A tube, cut open, beside the view of its wall."""

from collections.abc import Mapping
from typing import Any

import meshio
import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkRenderer

from fatigue_fe.arrays import Complexes
from fatigue_fe.output.colours import Colours

SECTION_SHARE = 0.68  # of the window's width
SWEPT = 250  # degrees


def inset(plotter: pv.Plotter) -> vtkRenderer:
    """Add a white panel for the cut-away tube at the right of the window, and give its renderer."""
    renderer = vtkRenderer()
    renderer.SetViewport(SECTION_SHARE, 0.15, 1, 0.925)
    renderer.SetBackground(1, 1, 1)
    renderer.InteractiveOff()
    plotter.render_window.AddRenderer(renderer)
    return renderer


def draw_cut_away(
    renderer: vtkRenderer,
    joint: Mapping[str, Any],
    points: Complexes,
    field: meshio.Mesh,
    component: str,
    colours: Colours,
) -> None:
    """Sweep the wall's section part of the way round the tube's axis, and draw it coloured by stress."""
    radius = (joint["diameter"] - joint["left"]["thickness"]) / 2
    places = np.column_stack([points.imag + radius, 0 * points.real, points.real])
    section = pv.PolyData.from_regular_faces(places, field.cells[0].data)
    section.point_data["stress"] = field.point_data[component]
    rim = section.extract_feature_edges(
        boundary_edges=True, feature_edges=False, manifold_edges=False, non_manifold_edges=False
    )
    renderer.RemoveAllViewProps()
    for part in (rim.extrude_rotate(resolution=60, angle=SWEPT, capping=False), section, section.rotate_z(SWEPT)):
        mapper = pv.DataSetMapper(part)
        mapper.set_scalars(part.point_data["stress"], "stress", cmap=colours.map, clim=colours.limits)
        actor = pv.Actor(mapper)
        actor.prop.ambient, actor.prop.diffuse = 0.45, 0.55
        renderer.AddActor(actor)
    camera = renderer.GetActiveCamera()
    camera.SetPosition(0.6, -0.85, 0.7)
    camera.SetFocalPoint(0, 0, 0)
    camera.SetViewUp(0, 0, 1)
    renderer.ResetCamera()
