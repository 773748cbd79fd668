#include <stdio.h>

int main(void) {
    puts("penumbra " PENUMBRA_VERSION);
    return 0;
}
