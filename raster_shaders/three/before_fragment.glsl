#include "shared.glsl"

#define varying in
#define gl_FragDepthEXT gl_FragDepth

#ifdef PENUMBRA_DECLARE_COLOR
layout(location = 0) out vec4 pc_fragColor;
#define gl_FragColor pc_fragColor
#endif
