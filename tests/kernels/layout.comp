// One struct in a buffer, for the driver to report its offsets.
#include "../../kernels/layout.h"

layout(local_size_x = 1) in;
layout(PACKING, binding = 0) buffer Block {
    TYPE item;
    float after;
};

void main() {
    after = 1.0;
}
