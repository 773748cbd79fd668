#undef main

// With no blending, the surface hides the background whatever alpha it writes.
void main() {
    penumbra_user_main();
#if defined(PENUMBRA_DECLARE_COLOR) && defined(PENUMBRA_OPAQUE)
    pc_fragColor.a = 1.0;
#endif
}
