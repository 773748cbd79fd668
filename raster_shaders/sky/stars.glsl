uniform sampler2D u_stars; // One texel a pixel, top row first.
uniform ivec2 u_stars_corner;
uniform float u_exposure;

vec3 star_radiance() {
#ifdef STARS
    return texelFetch(u_stars, (ivec2(gl_FragCoord.xy) - u_stars_corner) * ivec2(1, -1), 0).rgb;
#else
    return vec3(0.0);
#endif
}
