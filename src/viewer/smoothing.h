// A quick filter for a picture that is still noisy. It smooths each pixel by the share of its
// neighbourhood's variance that is noise (J.-S. Lee, 1980), so edges and stars stay, and it fades by itself
// as samples arrive.
#pragma once

#include "trace/film.h"

// The film needs two samples or more.
Image film_develop_smoothed(const Film *film);
