// What every built-in shader is told. "World" has the scene's axes, its origin at the body's centre, and
// the unit in which the look was written: the body's radius is 0.2 in Lee's looks and 10 in Gris's.

uniform mat4 u_clip_from_world;
uniform mat3 u_eye_from_world;
uniform mat3 u_rotation;    // Of the mesh.
uniform vec3 u_shape;       // Scale along the mesh's axes: radius, shell and flattening.
uniform float u_radius;     // Of the body itself.
uniform float u_scene_unit; // The scene's lengths in one of the look's.
uniform vec3 u_camera;
uniform vec3 u_sun;
uniform vec3 u_to_sun; // Unit, from the centre.
uniform float u_sun_radius;
uniform vec3 u_albedo; // Linear, of the ground or the rings.
uniform vec3 u_tint;   // The same as a display value.

uniform sampler2D u_day_map, u_night_map, u_normal_map, u_specular_map, u_cloud_map;
