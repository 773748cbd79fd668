// A picture; or a glyph, if the corner's radius is negative; or a rounded box.
uniform sampler2D u_texture;

in vec2 v_uv, v_from_centre_px;
flat in vec2 v_half_size_px;
flat in vec4 v_color;
flat in float v_corner_px;

out vec4 o_color;

void main() {
    vec4 texel = texture(u_texture, v_uv);
#ifdef PICTURE
    o_color = texel;
#else
    float radius = max(v_corner_px, 0.5);
    float outside = length(max(abs(v_from_centre_px) - v_half_size_px + radius, 0.0)) - radius;
    o_color = vec4(v_color.rgb, v_color.a * (v_corner_px < 0.0 ? texel.r : clamp(0.5 - outside, 0.0, 1.0)));
#endif
}
