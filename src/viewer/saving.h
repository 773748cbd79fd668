// Files from the viewer. They go in the working folder, under the first numbered name that is free.
#pragma once

#include "viewer/state.h"

// What has been drawn in the window's back buffer.
void save_screenshot(Viewer *viewer);

// A scene file with the present camera, time and edits.
void save_view(Viewer *viewer);
