// Sunlit ground, clouds, a glint and a veil of air, in linear light.

// Filled in, because they are declared.
uniform sampler2D u_dayTexture, u_nightTexture, u_specTexture, u_cloudTexture;
uniform vec3 u_sunRelPosition;

// From "uniforms" in the scene file.
uniform vec3 seaColor;
uniform vec3 hazeColor;
uniform float haze;

varying vec2 vUv;
varying vec3 vNormal;
varying vec3 vPosition;

// Maps arrive as stored, so colours are still sRGB-encoded.
vec3 decoded(sampler2D map) {
    return pow(texture2D(map, vUv).rgb, vec3(2.2));
}

void main() {
    vec3 normal = normalize(vNormal);
    vec3 toSun = normalize(u_sunRelPosition);
    vec3 toEye = normalize(cameraPosition - vPosition);
    float sunHeight = max(dot(normal, toSun), 0.0);
    float water = texture2D(u_specTexture, vUv).r;
    float cloud = texture2D(u_cloudTexture, vUv).a;

    float glint = water * 0.25 * pow(max(dot(normal, normalize(toSun + toEye)), 0.0), 60.0);
    vec3 ground = mix(decoded(u_dayTexture), seaColor, water) + glint;
    vec3 color = sunHeight * mix(ground, vec3(0.7), cloud);
    color += 0.1 * (1.0 - cloud) * decoded(u_nightTexture);

    float airMass = 1.0 / (max(dot(normal, toEye), 0.0) + 0.15);
    color += haze * hazeColor * airMass * sqrt(sunHeight);

    gl_FragColor = vec4(color, 1.0);
#include <colorspace_fragment>
}
