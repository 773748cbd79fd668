// Where one mesh is, in doubles and in its look's units, with the body's centre at the origin. No GL here.
#pragma once

#include "raster/depth_order.h"

// Column by column.
typedef struct {
    double m[16];
} Mat4;

typedef struct {
    double unit; // The look's lengths in one of the scene's.
    Mat3 rotation;
    Vec3 shape; // Scale along the mesh's axes.
    Vec3 camera, sun;
    Mat4 model, view, projection;
} Placement;

// The projection shows only the frame's region.
Placement placement_of(const Plan *plan, const Subject *subject, const Draw *draw, const DepthSlot *slot,
                       Frame frame);

Mat4 mat4_mul(Mat4 a, Mat4 b);
Mat3 mat_scaled(Mat3 matrix, Vec3 column_scales);
