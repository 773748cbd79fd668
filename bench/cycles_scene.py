"""Runs inside Blender: builds a Penumbra scene for Cycles, and renders it with ever more samples.

It knows what the benchmark scenes use: Lambert spheres, grey or mapped, one isotropic gas, and flat clouds.
The job is a JSON file named after `--`; each render's time and PFM file are written back into it.

Cycles 3.4 counts direct light twice where two phase functions overlap. So the air leaves a gap for each cloud
layer, and each point of the layer scatters as cloud or as air, by chance, in proportion to their densities.
"""
import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

KM_PER_UNIT = 1000.0
SEGMENTS = 512
SAG_KM = 0.25  # How far the flat faces lie under a planet-sized sphere of that many segments.
Json = dict[str, Any]


def place(km: list[float]) -> Any:
    """Blender has +Z up."""
    return Vector((km[0], -km[2], km[1])) / KM_PER_UNIT


def unit_sphere(segments: int) -> tuple[list[Any], list[list[int]]]:
    """Vertices and outward faces. Blender's own operator takes half a minute for this many."""
    rings = segments // 2
    vertices = [Vector((math.sin(polar) * math.cos(turn), math.sin(polar) * math.sin(turn), math.cos(polar)))
                for polar in np.arange(1, rings) * math.pi / rings
                for turn in np.arange(segments) * 2 * math.pi / segments]

    def index(ring: int, segment: int) -> int:
        if ring in (0, rings):
            return len(vertices) + ring // rings
        return (ring - 1) * segments + segment % segments

    corners = ((0, 0), (1, 0), (1, 1), (0, 1))
    faces = [list(dict.fromkeys(index(ring + down, segment + east) for down, east in corners))
             for ring in range(rings) for segment in range(segments)]
    return vertices + [Vector((0, 0, 1)), Vector((0, 0, -1))], faces


def add_spheres(position_km: list[float], radii_km: list[float], material: Any, segments: int) -> None:
    """One sphere, or the shell between an outer and an inner one."""
    directions, faces = unit_sphere(segments)
    if len(radii_km) > 1:
        faces += [[len(directions) + corner for corner in reversed(face)] for face in faces]
    mesh = bpy.data.meshes.new("spheres")
    mesh.from_pydata([it * (radius / KM_PER_UNIT) for radius in radii_km for it in directions], [], faces)
    mesh.polygons.foreach_set("use_smooth", [True] * len(faces))
    mesh.materials.append(material)
    spheres = bpy.data.objects.new("spheres", mesh)
    spheres.location = place(position_km)
    bpy.context.scene.collection.objects.link(spheres)


class Graph:
    """A material's nodes."""

    def __init__(self) -> None:
        self.material = bpy.data.materials.new("material")
        self.material.use_nodes = True
        self.tree = self.material.node_tree
        self.tree.nodes.clear()

    def node(self, kind: str, inputs: dict[Any, Any], **properties: Any) -> Any:
        node = self.tree.nodes.new("ShaderNode" + kind)
        for name, value in properties.items():
            setattr(node, name, value)
        for name, value in inputs.items():
            if isinstance(value, bpy.types.NodeSocket):
                self.tree.links.new(value, node.inputs[name])
            else:
                node.inputs[name].default_value = value
        return node.outputs

    def math(self, operation: str, *values: Any) -> Any:
        return self.node("Math", dict(enumerate(values)), operation=operation)[0]

    def position(self) -> Any:
        return self.node("TexCoord", {})["Object"]

    def radius_km(self) -> Any:
        length = self.node("VectorMath", {0: self.position()}, operation="LENGTH")["Value"]
        return self.math("MULTIPLY", length, KM_PER_UNIT)

    def volume(self, color: Any, density: Any, asymmetry: Any) -> Any:
        inputs = {"Color": color, "Density": density, "Anisotropy": asymmetry}
        self.node("OutputMaterial", {"Volume": self.node("VolumeScatter", inputs)[0]})
        return self.material


def map_color(graph: Graph, name: str, assets: Path, color_space: str) -> Any:
    image = bpy.data.images.load(str(assets / name.removeprefix("asset:")))
    image.colorspace_settings.name = color_space
    # An environment map is seen from inside, so it is mirrored to be seen from outside.
    mirrored = graph.node("VectorMath", {0: graph.position(), 1: (1, -1, 1)}, operation="MULTIPLY")[0]
    return graph.node("TexEnvironment", {"Vector": mirrored}, image=image)["Color"]


def ground_material(body: Json, assets: Path) -> Any:
    graph = Graph()
    color = (map_color(graph, body["maps"]["day"], assets, "sRGB") if "maps" in body
             else (body["surface"]["albedo"],) * 3 + (1,))
    graph.node("OutputMaterial", {"Surface": graph.node("BsdfDiffuse", {"Color": color})[0]})
    return graph.material


def air_at(graph: Graph, body: Json, radius_km: Any) -> tuple[list[float], Any]:
    """The gas's colour, and the density of its strongest channel."""
    gas = body["atmosphere"]["components"][0]
    strongest = max(gas["scattering"])
    log_at_centre = body["radius"] / gas["scale_height"] + math.log(strongest * KM_PER_UNIT)
    exponent = graph.math("MULTIPLY_ADD", radius_km, -1 / gas["scale_height"], log_at_centre)
    return [value / strongest for value in gas["scattering"]] + [1], graph.math("EXPONENT", exponent)


def air_material(body: Json) -> Any:
    graph = Graph()
    radius_km = graph.radius_km()
    color, density = air_at(graph, body, radius_km)
    for layer in body.get("clouds", []):
        low_km, high_km = body["radius"] + layer["base"] - SAG_KM, body["radius"] + layer["top"]
        in_gap = graph.math("COMPARE", radius_km, (low_km + high_km) / 2, (high_km - low_km) / 2)
        density = graph.math("MULTIPLY", density, graph.math("SUBTRACT", 1, in_gap))
    return graph.volume(color, density, 0)


def cloud_material(body: Json, layer: Json, assets: Path) -> Any:
    graph = Graph()
    cover = map_color(graph, layer["map"], assets, "Non-Color")
    thickness_km = layer["top"] - layer["base"]
    cloud = graph.math("MULTIPLY", cover, layer["optical_depth"] / thickness_km * KM_PER_UNIT)
    air_color, air = air_at(graph, body, graph.radius_km())
    density = graph.math("MULTIPLY_ADD", air, 1 + SAG_KM / thickness_km, cloud)
    chance = graph.node("TexWhiteNoise", {"Vector": graph.position()})["Value"]
    is_cloud = graph.math("LESS_THAN", graph.math("MULTIPLY", chance, density), cloud)
    color = graph.node("MixRGB", {0: is_cloud, 1: air_color, 2: (1, 1, 1, 1)})[0]
    return graph.volume(color, density, graph.math("MULTIPLY", is_cloud, layer["phase"]))


def add_volume(body: Json, heights_km: list[float], material: Any, step_km: float, segments: int) -> None:
    radii_km = [body["radius"] + height for height in heights_km]
    # Cycles' step is the material's rate times a tenth of the object's size.
    material.cycles.volume_step_rate = step_km / (0.2 * radii_km[0])
    add_spheres(body.get("position", [0, 0, 0]), radii_km, material, segments)


def add_body(body: Json, steps_km: list[float], assets: Path) -> None:
    add_spheres(body.get("position", [0, 0, 0]), [body["radius"]], ground_material(body, assets), SEGMENTS)
    if "atmosphere" in body:
        add_volume(body, [body["atmosphere"]["height"]], air_material(body), steps_km[0], SEGMENTS // 2)
    for layer in body.get("clouds", []):
        add_volume(body, [layer["top"], layer["base"]], cloud_material(body, layer, assets), steps_km[1],
                   SEGMENTS)


def add_sun_and_camera(scene: Json) -> None:
    to_sun = place(scene["sun"]["position"])
    bpy.ops.object.light_add(type="SUN", rotation=to_sun.to_track_quat("Z", "Y").to_euler())
    bpy.context.object.data.energy = math.pi
    bpy.context.object.data.angle = 2 * math.asin(scene["sun"]["radius"] / KM_PER_UNIT / to_sun.length)

    bpy.ops.object.camera_add()
    camera = bpy.context.scene.camera = bpy.context.object
    position = place(scene["camera"]["position"])
    backward = position - place(scene["camera"]["target"])
    camera.matrix_world = Matrix.Translation(position) @ backward.to_track_quat("Z", "Y").to_matrix().to_4x4()
    camera.data.sensor_fit = "VERTICAL"
    camera.data.angle_y = math.radians(scene["camera"]["fov"])
    camera.data.clip_end = 1e5


def configure(size_px: int) -> None:
    """No denoiser, clamp, light cut-off or adaptive sampling, and the most bounces that Cycles allows."""
    render, cycles = bpy.context.scene.render, bpy.context.scene.cycles
    render.engine = "CYCLES"
    render.resolution_x = render.resolution_y = size_px
    render.use_persistent_data = True
    render.image_settings.file_format = "OPEN_EXR"
    render.image_settings.color_depth = "32"
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.sample_clamp_direct = cycles.sample_clamp_indirect = 0
    cycles.light_sampling_threshold = cycles.blur_glossy = 0
    cycles.max_bounces = cycles.diffuse_bounces = cycles.volume_bounces = 1024
    cycles.transparent_max_bounces = 1024
    cycles.volume_max_steps = 65536
    cycles.pixel_filter_type = "BOX"
    cycles.filter_width = 1


def save_pfm(path: Path, size_px: int) -> None:
    bpy.data.images["Render Result"].save_render(str(path.with_suffix(".exr")))
    image = bpy.data.images.load(str(path.with_suffix(".exr")))
    pixels = np.array(image.pixels[:], dtype="<f4").reshape(size_px, size_px, 4)[:, :, :3]
    path.write_bytes(b"PF\n%d %d\n-1.0\n" % (size_px, size_px) + pixels.tobytes())
    bpy.data.images.remove(image)


def timed_render(samples: int, seed: int) -> float:
    bpy.context.scene.cycles.samples = samples
    bpy.context.scene.cycles.seed = seed
    start = time.perf_counter()
    bpy.ops.render.render()
    return time.perf_counter() - start


def start_up_seconds() -> float:
    """What a render costs with next to nothing to trace, once the meshes and their trees are built."""
    render = bpy.context.scene.render
    size_px, render.resolution_x, render.resolution_y = render.resolution_x, 4, 4
    seconds = min(timed_render(1, seed) for seed in range(4))
    render.resolution_x = render.resolution_y = size_px
    return seconds


def main() -> None:
    job_path = Path(sys.argv[sys.argv.index("--") + 1])
    job = json.loads(job_path.read_text())
    bpy.ops.wm.read_factory_settings(use_empty=True)
    for body in job["scene"]["bodies"]:
        add_body(body, job["steps_km"], Path(job["assets"]))
    add_sun_and_camera(job["scene"])
    configure(job["size_px"])
    overhead_s = start_up_seconds()
    job["renders"] = []
    samples, seconds = job["first_spp"], -math.inf
    while seconds < job["seconds"]:
        seconds = timed_render(samples, seed=1) - overhead_s
        output = job_path.with_name(f"cycles-{samples}.pfm")
        save_pfm(output, job["size_px"])
        job["renders"].append({"spp": samples, "seconds": seconds, "file": str(output)})
        samples *= 2
    job_path.write_text(json.dumps(job))


main()
