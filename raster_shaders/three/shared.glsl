// What three.js puts before both stages of a ShaderMaterial.
precision highp float;
precision highp int;
precision highp sampler2D;

#define texture2D texture
#define texture2DProj textureProj
#define texture2DLodEXT textureLod
#define texture2DGradEXT textureGrad

uniform mat4 viewMatrix;
uniform vec3 cameraPosition;
uniform bool isOrthographic;

// The user's main() is called by the one that follows it.
#define main penumbra_user_main
