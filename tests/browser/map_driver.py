"""Reading and clicking a map. Its shapes are on a canvas, so they are found through Leaflet."""

from typing import Any

from playwright.sync_api import Locator

_SHAPES = "Object.values(window.map._layers).filter(layer => layer.feature && layer.options.interactive)"
_MATCHES = "layer => Object.entries(wanted).every(([key, value]) => layer.feature.properties[key] === value)"


class MapDriver:
    """`container` locates the map's own element, inside which are `.odmts-legend` and `.odmts-name`."""

    def __init__(self, frame: Locator) -> None:
        self.frame = frame
        self.container = frame.content_frame.locator(".odmts-map[data-layers]:not([data-layers='[]'])")
        self.container.wait_for()

    def layers(self) -> list[str]:
        """The titles of the layers shown, top first."""
        return self.container.evaluate("element => JSON.parse(element.dataset.layers)")

    def shapes(self, kind: str) -> list[dict[str, Any]]:
        """The properties of each clickable shape of a kind, such as "leg" or "hub"."""
        found = self.container.evaluate(f"() => {_SHAPES}.map(layer => layer.feature.properties)")
        return [properties for properties in found if properties.get("kind") == kind]

    def legs(self) -> set[tuple[str, str]]:
        return {(leg["origin"], leg["destination"]) for leg in self.shapes("leg")}

    def view(self) -> tuple[float, float, float]:
        """Latitude, longitude and zoom."""
        lat, lon, zoom = self.container.evaluate(
            "() => [window.map.getCenter().lat, window.map.getCenter().lng, window.map.getZoom()]"
        )
        return round(lat, 3), round(lon, 3), round(zoom, 1)

    def at_rest(self) -> "MapDriver":
        """Waits for a pan or a zoom to end."""
        self.container.evaluate(
            """async () => {
                do await new Promise(requestAnimationFrame);
                while (window.map._animatingZoom || window.map._panAnim?._inProgress);
            }"""
        )
        return self

    def point(self, **wanted: str) -> dict[str, float]:
        """Where the shape with these properties is, in the map's pixels."""
        return self.container.evaluate(
            f"""(_, wanted) => {{
                const layer = {_SHAPES}.find({_MATCHES});
                if (!layer) throw new Error("no such shape: " + JSON.stringify(wanted));
                const at = layer.along?.(0.5)
                    ?? window.map.latLngToLayerPoint(layer.getLatLng?.() ?? layer.getCenter());
                const {{ x, y }} = window.map.layerPointToContainerPoint(at);
                return {{ x, y }};
            }}""",
            wanted,
        )

    def click(self, **wanted: str) -> None:
        """A real click on the shape with these properties, such as kind="hub", stop_id="h1"."""
        self.container.click(position=self.point(**wanted))  # type: ignore[arg-type]

    def tooltip(self, **wanted: str) -> str:
        self.container.hover(position=self.point(**wanted))  # type: ignore[arg-type]
        return self.container.locator(".odmts-tooltip").last.inner_text()
