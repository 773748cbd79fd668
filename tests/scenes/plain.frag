uniform vec3 u_tint;

void main() {
    gl_FragColor = vec4(u_tint, 0.5);
}
