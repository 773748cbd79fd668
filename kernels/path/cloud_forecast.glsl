// A control variate for walks in cloud. At each vertex, Eddington's field for the local column forecasts what
// the walk will bring. The path is credited with the forecast's mean over all directions and flights, and
// debited with its value for the ones that were drawn. The two have the same expectation however wrong the
// forecast is, so there is no bias; where it is right, the luck of the draw cancels. It serves the first
// layer, which the host makes the thickest.
#include "../physics/eddington.glsl"
#include "segment.glsl"

struct Forecast {
    FlatCloud cloud;
    Lobe lobe; // Of the collisions to come.
    float depth;
    vec3 up, to_sun;
    vec3 irradiance; // On the cloud's top; 0 where there is no forecast.
};

Forecast forecast_at(GpuPath path, GpuBody body, CloudCollision collision, Ground ground, Sunlight sun) {
    GpuCloudLayer layer = layer_at(shell_of(body), 0);
    Column column = collision.column;
    CloudOptics optics = layer_optics(layer, bluntness_at(body, path.offset, true));
    float depth_per_lift = 0.5 * optics.extinction * column.density;
    float thickness = depth_per_lift * (column.top_lift - layer.base_lift);
    float sun_climb = dot(ground.up, sun.direction);
    float floor_albedo = min(typical_albedo(ground) + 0.05, 0.9);
    float trust = has_flag(path, PATH_BLUNT) && collision.layer == 0
                      ? layer.forecast_trust * smoothstep(0.0, 0.25, sun_climb)
                      : 0.0;
    return Forecast(flat_cloud(thickness, mean_cosine(optics.lobe), max(sun_climb, 0.02), floor_albedo),
                    optics.lobe, clamp(depth_per_lift * (column.top_lift - path.lift), 0.0, thickness),
                    ground.up, sun.direction, trust * sun.irradiance);
}

float sun_phase(Forecast forecast, vec3 direction) {
    return lobe_density(forecast.lobe, min(dot(direction, forecast.to_sun), 1.0));
}

// Estimated from a small lattice of directions, which `u` shifts.
vec3 forecast_mean(Forecast forecast, Lobe lobe, vec3 arriving, vec2 u) {
    const int COUNT = 3;
    vec3 side = across(arriving, on_circle(u.y));
    float total = 0.0;
    for (int i = 0; i < COUNT; i++) {
        float cosine = sample_lobe(lobe, (float(i) + fract(u.x * float(COUNT))) / float(COUNT));
        vec2 turn = on_circle(float(i) * 0.382);
        vec3 onward = cosine * arriving +
                      safe_sqrt(1.0 - cosine * cosine) * (turn.x * side + turn.y * cross(arriving, side));
        total += radiance_along(forecast.cloud, forecast.depth, dot(onward, forecast.up),
                                sun_phase(forecast, onward));
    }
    return forecast.irradiance * total / float(COUNT);
}

vec3 forecast_drawn(Forecast forecast, vec3 onward, float flight) {
    return forecast.irradiance * radiance_after(forecast.cloud, forecast.depth, dot(onward, forecast.up),
                                                sun_phase(forecast, onward), flight);
}
