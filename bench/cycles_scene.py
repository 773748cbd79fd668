"""Runs inside Blender: builds a Penumbra scene for Cycles, and renders it with ever more samples.

It knows what the benchmark scenes use: grey Lambert spheres, one exponential gas, and flat cloud layers.
The job is a JSON file named after `--`; each render's time and PFM file are written back into it.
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
Json = dict[str, Any]


def place(km: list[float]) -> Any:
    """Blender has +Z up."""
    return Vector((km[0], -km[2], km[1])) / KM_PER_UNIT


def add_spheres(position_km: list[float], radii_km: list[float], material: Any, segments: int) -> None:
    """One sphere, or the shell between an outer and an inner one."""
    parts = []
    for index, radius_km in enumerate(radii_km):
        bpy.ops.mesh.primitive_uv_sphere_add(segments=segments, ring_count=segments // 2, calc_uvs=False,
                                             radius=radius_km / KM_PER_UNIT, location=place(position_km))
        bpy.ops.object.shade_smooth()
        if index > 0:
            bpy.context.object.data.flip_normals()
        parts.append(bpy.context.object)
    for part in parts:
        part.select_set(True)
    if len(parts) > 1:
        bpy.ops.object.join()
    bpy.context.object.data.materials.append(material)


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

    def volume(self, color: list[float], density: Any, asymmetry: float) -> Any:
        inputs = {"Color": (*color, 1), "Density": density, "Anisotropy": asymmetry}
        self.node("OutputMaterial", {"Volume": self.node("VolumeScatter", inputs)[0]})
        return self.material


def ground_material(albedo: float) -> Any:
    graph = Graph()
    graph.node("OutputMaterial", {"Surface": graph.node("BsdfDiffuse", {"Color": (albedo,) * 3 + (1,)})[0]})
    return graph.material


def air_material(gas: Json, radius_km: float) -> Any:
    graph = Graph()
    radius = graph.node("VectorMath", {0: graph.node("TexCoord", {})["Object"]}, operation="LENGTH")["Value"]
    exponent = graph.math("MULTIPLY_ADD", radius, -KM_PER_UNIT / gas["scale_height"],
                          radius_km / gas["scale_height"])
    strongest = max(gas["scattering"])
    density = graph.math("MULTIPLY", graph.math("EXPONENT", exponent), strongest * KM_PER_UNIT)
    return graph.volume([value / strongest for value in gas["scattering"]], density, gas.get("phase", 0))


def cloud_material(layer: Json, assets: Path) -> Any:
    graph = Graph()
    image = bpy.data.images.load(str(assets / layer["map"].removeprefix("asset:")))
    image.colorspace_settings.name = "Non-Color"
    # An environment map is seen from inside, so it is mirrored to be seen from outside.
    mirrored = graph.node("VectorMath", {0: graph.node("TexCoord", {})["Object"], 1: (1, -1, 1)},
                          operation="MULTIPLY")[0]
    cover = graph.node("TexEnvironment", {"Vector": mirrored}, image=image)["Color"]
    extinction = layer["optical_depth"] / (layer["top"] - layer["base"]) * KM_PER_UNIT
    return graph.volume([1, 1, 1], graph.math("MULTIPLY", cover, extinction), layer["phase"])


def add_body(body: Json, assets: Path) -> list[tuple[Any, float]]:
    """Returns its volumes' materials, each with its outer radius."""
    position, radius = body.get("position", [0, 0, 0]), body["radius"]
    # Flat faces lie up to 0.2 km under a sphere of this many segments, far less than air's scale height.
    segments = 512
    add_spheres(position, [radius], ground_material(body["surface"]["albedo"]), segments)
    volumes = []
    if "atmosphere" in body:
        top = radius + body["atmosphere"]["height"]
        volumes.append((air_material(body["atmosphere"]["components"][0], radius), top))
        add_spheres(position, [top], volumes[-1][0], segments // 2)
    for layer in body.get("clouds", []):
        volumes.append((cloud_material(layer, assets), radius + layer["top"]))
        add_spheres(position, [radius + layer["top"], radius + layer["base"]], volumes[-1][0], segments)
    return volumes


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
    """Plain path tracing: no denoiser, clamp, light cut-off or adaptive sampling, and Cycles' most bounces."""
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
    volumes = [volume for body in job["scene"]["bodies"] for volume in add_body(body, Path(job["assets"]))]
    add_sun_and_camera(job["scene"])
    configure(job["size_px"])
    for index, run in enumerate(job["runs"]):
        # Cycles' step is the material's rate times a tenth of the object's size.
        for (material, radius_km), step_km in zip(volumes, run["steps_km"]):
            material.cycles.volume_step_rate = step_km / (0.2 * radius_km)
        overhead_s = start_up_seconds()
        run["renders"] = []
        samples, seconds = run["first_spp"], 0.0
        while seconds < run["seconds"]:
            seconds = timed_render(samples, seed=1) - overhead_s
            output = job_path.with_name(f"cycles-{index}-{samples}.pfm")
            save_pfm(output, job["size_px"])
            run["renders"].append({"spp": samples, "seconds": seconds, "file": str(output)})
            samples *= 2
    job_path.write_text(json.dumps(job))


main()
