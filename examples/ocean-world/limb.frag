// The air beyond the limb, on the back faces of a slightly larger shell.
uniform vec3 u_sunRelPosition;
uniform vec3 color;

varying vec3 vNormal;
varying vec3 vPosition;

void main() {
    vec3 normal = normalize(vNormal);
    float depth = smoothstep(0.0, 0.16, dot(normal, normalize(vPosition - cameraPosition)));
    float daylight = smoothstep(-0.1, 0.3, dot(normal, normalize(u_sunRelPosition)));
    gl_FragColor = vec4(color, depth * depth * daylight);
}
