"""The stress field in PyVista: a window, a picture, or a plotter for a notebook."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import meshio
import numpy as np
import pyvista as pv
from PIL import Image
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCoordinate, vtkPolyDataMapper2D

from fatigue_fe.inputs.errors import InputError, printable, quoted, suggest
from fatigue_fe.output.colours import (
    COMPONENTS,
    Mark,
    Viewport,
    close_ups,
    colouring,
    field_load_in_words,
    frame_for,
    marks_of,
    outward,
    points_of,
)
from fatigue_fe.output.cut_away import SECTION_SHARE, draw_cut_away, inset
from fatigue_fe.output.display import has_display, without_display
from fatigue_fe.output.files import write_whole
from fatigue_fe.records import counted, digits

SIZE = (1400, 800)
PICTURE_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF", ".tiff": "TIFF"}
KEYS = "Keys: c component, m mesh, d deformation, z zoom, q quit"
INK, CRITICAL = "#202020", "#d000a0"  # the second is in neither colour map
MESH, SLIT = "#707070", "#00a050"


class FieldView:
    """A view of a stress field in `plotter`, which is drawn again when a key changes what is shown."""

    def __init__(
        self,
        result: Mapping[str, Any],
        field: meshio.Mesh,
        component: str,
        mesh: bool,
        deformed: bool,
        zoom: str | None,
        off_screen: bool,
    ) -> None:
        self.close_ups = close_ups(result)
        self.zooms = [*(name for name in ("notch", "tip") if name in self.close_ups), "weld", "all"]
        known_zooms = [*self.zooms, *self.close_ups]
        for flag, value, known in (("--component", component, COMPONENTS), ("--zoom", zoom or "weld", known_zooms)):
            if value not in known:
                raise InputError(f"{flag} cannot be {quoted(value)} for this result. {suggest(value, known)}")
        self.result = result
        self.component = component
        self.mesh = mesh
        self.deformed = deformed
        self.zoom = zoom or self.zooms[0]
        self.field, self.points = field, points_of(field)
        self.off_screen = off_screen or not has_display()
        with without_display():
            self.plotter = pv.Plotter(off_screen=self.off_screen or None, window_size=list(SIZE))
        self.plotter.set_background("white")
        self.plotter.enable_parallel_projection()
        self.plotter.enable_anti_aliasing("msaa")
        self.tube = inset(self.plotter) if "diameter" in result["input"]["joint"] else None
        if not self.off_screen:
            self.plotter.enable_image_style()
        for key in "cmdz":
            self.plotter.add_key_event(key, lambda key=key: self.press(key))
        self.draw(reframe=True)

    def press(self, key: str) -> None:
        def after(current: str, choices: list[str]) -> str:
            return choices[(choices.index(current) + 1) % len(choices) if current in choices else 0]

        self.component = after(self.component, list(COMPONENTS)) if key == "c" else self.component
        self.zoom = after(self.zoom, self.zooms) if key == "z" else self.zoom
        self.mesh ^= key == "m"
        self.deformed ^= key == "d"
        self.plotter.suppress_rendering = True  # or every added actor paints the window again
        self.draw(reframe=key == "z")
        self.plotter.suppress_rendering = False
        self.plotter.render()

    def draw(self, reframe: bool) -> None:
        plotter, result = self.plotter, self.result
        frame = frame_for(self.zoom, result, self.points)
        overview_headroom = 1.4 if frame.height > frame.width / 2 else 2.1
        headroom = 1.25 if self.zoom in self.close_ups else overview_headroom
        to_fit_width = frame.width / 2 * 1.08 * SIZE[1] / SIZE[0] / (SECTION_SHARE if self.tube else 1)
        half_height = max(frame.height / 2 * headroom, to_fit_width)
        shift, magnification = self._deformation(frame, half_height)
        grid = pv.PolyData.from_regular_faces(self.field.points + shift, self.field.cells[0].data)
        grid.point_data.update(self.field.point_data)
        for title in list(plotter.scalar_bars.keys()):
            plotter.remove_scalar_bar(title, render=False)
        plotter.clear_actors()
        plotter.add_actor(_white_bands(), name="bands", reset_camera=False)
        colours = colouring(self.component, self.field, self.zoom, result)
        bar = {
            "title": f"{COMPONENTS[self.component]} (MPa)\n",
            "position_x": 0.25,
            "position_y": 0.03,
            "width": 0.5,
            "height": 0.085,
            "fmt": "%g",
            "n_labels": len(colours.ticks),
            "color": INK,
            "title_font_size": 20,
            "label_font_size": 18,
        }
        paint = {"scalars": self.component, "cmap": colours.map, "clim": colours.limits, "lighting": False}
        plotter.add_mesh(grid, scalar_bar_args=bar, name="field", reset_camera=False, **paint)
        lifted = grid.points + np.array([0, 0, half_height / 100])
        outline = self._edges(of_elements=False)
        lines = [("mesh", self._edges(of_elements=True), MESH, 1)] if self.mesh else []
        lines += [("outline", outline, INK, 2), ("slits", self._slits(outline), SLIT, 5)]
        for name, sides, colour, width in lines:
            if len(sides):
                raised = lifted + np.array([0, 0, width * half_height / 1e4])
                edges = pv.PolyData(raised, lines=np.insert(sides, 0, 2, axis=1))
                plotter.add_mesh(edges, color=colour, line_width=width, name=name, reset_camera=False)
        self._draw_scale(frame, half_height)
        self._mark_sites(lambda place: lifted[np.abs(self.points - place).argmin()], half_height)
        notes = [f"At {field_load_in_words(result)}."]
        if "tips" in result:
            notes.append("Labels: range of K at the start, in N/mm^1.5.")
        elif self.zoom not in self.close_ups:
            notes.append("Labels: stress ranges. Small dots: the read-out points.")
        if len(self._slits(outline)):
            notes.append("Green: unfused roots and cracks.")
        if result["warnings"]:
            notes.append(f"{counted(len(result['warnings']), 'warning')}: see `{result['command']}`.")
        if self.deformed:
            notes.append(f"Deformation x {digits(magnification, 2)}.")
        title = printable(result["input"].get("title") or "Welded joint")[:90]
        plotter.add_text(title, position=(0.01, 0.955), viewport=True, font_size=13, color=INK, name="title")
        plotter.add_text(" ".join(notes), position=(0.01, 0.925), viewport=True, font_size=9, color=INK, name="caption")
        if not self.off_screen:
            plotter.add_text(KEYS, position=(0.01, 0.005), viewport=True, font_size=8, color=INK, name="keys")
        if reframe:
            x, y = frame.centre.real, frame.centre.imag - 0.06 * half_height
            x += (1 - SECTION_SHARE) * half_height * SIZE[0] / SIZE[1] if self.tube else 0
            plotter.camera_position = [(x, y, 10 * half_height), (x, y, 0), (0, 1, 0)]
            plotter.camera.parallel_scale = half_height
        plotter.reset_camera_clipping_range()
        if self.tube:
            draw_cut_away(self.tube, result["input"]["joint"], self.points, self.field, self.component, colours)

    def save(self, path: Path) -> None:
        picture = io.BytesIO()
        Image.fromarray(self.plotter.screenshot(return_img=True)).convert("RGB").save(picture, picture_format(path))
        write_whole(path, picture.getvalue())

    def _deformation(self, frame: Viewport, half_height: float) -> tuple[np.ndarray, float]:
        """Give the magnified displacement of each node, and the magnification.

        The displacement of the frame's middle is taken off, since it would carry the weld out of sight.
        """
        moved = self.field.point_data["displacement"]
        moved = moved - moved[np.abs(self.points - frame.centre).argmin()]
        largest = np.linalg.norm(moved[frame.holds(self.points)], axis=1).max()
        magnification = float(f"{0.12 * half_height / largest:.1g}") if self.deformed and largest else 0.0
        return magnification * moved, magnification

    def _edges(self, of_elements: bool) -> np.ndarray:
        """Find the edges of the outline, or of every element, as pairs of nodes.

        They are the sides of the small triangles that are not shared within the joint, or within an element.
        """
        triangles = self.field.cells[0].data
        parts = self.field.cell_data["element"][0] if of_elements else np.zeros(len(triangles), dtype=int)
        sides = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
        found, counts = np.unique(np.column_stack([sides, np.repeat(parts, 3)]), axis=0, return_counts=True)
        return found[counts == 1, :2]

    def _slits(self, outline: np.ndarray) -> np.ndarray:
        """Find the edges of the outline that lie on a slit.

        A slit has no width, so each side on one of its faces lies on a side of the other.
        """
        middles = self.points[outline].mean(axis=1).round(6)
        _, place, counts = np.unique(middles, return_inverse=True, return_counts=True)
        return outline[counts[place] > 1]

    def _draw_scale(self, frame: Viewport, half_height: float) -> None:
        """Draw a bar of a round length, in the joint's own space, so that it stays true in any zoom."""
        decade = 10 ** np.floor(np.log10(half_height / 2))
        length = max(size for size in decade * np.array([1, 2, 5]) if size <= half_height / 2)
        left = frame.centre.real - 0.95 * half_height * SIZE[0] / SIZE[1] * (SECTION_SHARE if self.tube else 1)
        start = np.array([left, frame.centre.imag - 0.72 * half_height, half_height / 50])
        bar = pv.Line(start, start + np.array([length, 0, 0]))
        self.plotter.add_mesh(bar, color=INK, line_width=5, name="scale", reset_camera=False)
        caption = pv.Label(f"{length:g} mm", position=start + np.array([0, half_height / 50, 0]), size=18)
        caption.prop.color, caption.prop.background_color, caption.prop.background_opacity = INK, "white", 0.85
        self.plotter.add_actor(caption, name="scale label", reset_camera=False)

    def _mark_sites(self, placed: Any, half_height: float) -> None:
        def dots(places: list[complex], size: int, colour: str, name: str) -> None:
            if not places:
                return
            points = np.array([placed(place) for place in places])
            style = {"color": colour, "point_size": size, "render_points_as_spheres": True, "lighting": False}
            self.plotter.add_points(points, name=name, reset_camera=False, **style)

        def label(mark: Mark, critical: bool) -> None:
            start, toward, colour = placed(mark.point), outward(mark), CRITICAL if critical else INK
            if close_up:
                reach = (0.12, 0.4)
            elif mark.name.endswith("_root"):
                reach = (0.3, 0.42)  # past the label of the toe beside it
            else:
                reach = (0.2, 0.12) if self.result.get("roots") else (0.12, 0.2)
            end = start + half_height * np.array([reach[0] * toward.real, reach[1] * toward.imag, 0])
            leader = pv.Line(start, end)
            self.plotter.add_mesh(leader, color=colour, line_width=2, name=f"{mark.name} leader", reset_camera=False)
            name = f"{mark.name} (critical)" if critical and not close_up else mark.name
            text = f"{name}\n{mark.figure.replace('Δ', 'd')}"
            caption = pv.Label(text, position=end, size=22)
            caption.prop.color, caption.prop.background_color, caption.prop.background_opacity = colour, "white", 0.85
            caption.prop.justification_horizontal = "left" if toward.real > 0 else "right"
            caption.prop.justification_vertical = "bottom" if toward.imag > 0 else "top"
            self.plotter.add_actor(caption, name=f"{mark.name} label", reset_camera=False)

        close_up = self.close_ups.get(self.zoom)
        marks = [close_up] if close_up else marks_of(self.result)
        dots([point for mark in marks for point in mark.read_outs], 8, INK, "read-outs")
        dots([mark.point for mark in marks if not mark.critical], 14, INK, "toes")
        dots([mark.point for mark in marks if mark.critical], 18, CRITICAL, "critical")
        for mark in marks:
            label(mark, mark.critical)


def _white_bands() -> vtkActor2D:
    """Make the white bands behind the colour bar and the caption, for when metal fills the window."""
    corners = [
        (x, y, 0.0) for low, high in ((0, 0.15), (0.915, 1)) for x, y in ((0, low), (1, low), (1, high), (0, high))
    ]
    shares, mapper, actor = vtkCoordinate(), vtkPolyDataMapper2D(), vtkActor2D()
    shares.SetCoordinateSystemToNormalizedViewport()
    mapper.SetInputData(pv.PolyData.from_regular_faces(np.array(corners), np.arange(8).reshape(2, 4)))
    mapper.SetTransformCoordinate(shares)
    actor.SetMapper(mapper)
    return actor


def picture_format(path: Path) -> str:
    """Name the image format that a file's suffix asks for, and refuse an unknown suffix."""
    if path.suffix.lower() not in PICTURE_FORMATS:
        raise InputError(f"cannot be saved in that format. End the name in {', '.join(PICTURE_FORMATS)}.", str(path))
    return PICTURE_FORMATS[path.suffix.lower()]
