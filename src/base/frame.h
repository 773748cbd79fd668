// Pixels count from the top left corner.
#pragma once

typedef struct {
    int x, y, width, height;
} Rect;

// The part of a picture that is being made: all of it, or one tile.
typedef struct {
    int width, height;
    Rect region;
} Frame;

static inline Frame frame_whole(int width, int height) {
    return (Frame){width, height, {0, 0, width, height}};
}
