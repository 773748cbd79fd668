// Gris's sky: a map on a sphere around the camera, dimmed as the view turns across the Sun's direction.
#include "../common/fragment.glsl"
#include "stars.glsl"

void main() {
    float dimming = clamp(square((u_eye_from_world * u_to_sun).z), 0.4, 1.0);
    o_color = vec4(day_color() * dimming + linear_to_srgb(u_exposure * star_radiance()), 1.0);
}
