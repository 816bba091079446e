#include "limit/bands.h"
