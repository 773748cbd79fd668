#include "vertex.glsl"

void main() {
    place_vertex();
}
