#pragma once

typedef struct {
    double median, lowest, highest;
    double spread; // The interquartile range.
} Summary;

// Sorts the values, of which there is at least one.
Summary summarise(double *values, int count);
